package main

// analystQuestions has two or more queries of each kind that an analyst of web events writes.
var analystQuestions = []question{
	exactly("join by integer", `SELECT u.plan, COUNT(*), SUM(h.amount) FROM hits h JOIN users u ON u.user_id = h.user_id
		GROUP BY u.plan ORDER BY u.plan`),
	exactly("join by text", `SELECT p.section, COUNT(*), AVG(h.latency) FROM hits h JOIN pages p ON p.url = h.url
		WHERE h.event <> 'view' GROUP BY p.section ORDER BY p.section`),
	exactly("star join", `SELECT u.plan, p.section, COUNT(*), SUM(h.amount)
		FROM hits h JOIN users u ON u.user_id = h.user_id JOIN pages p ON p.url = h.url
		WHERE u.age < 40 AND p.words > 1000 AND h.latency > 10 GROUP BY u.plan, p.section ORDER BY u.plan, p.section`),
	exactly("left join", `SELECT u.plan, COUNT(*), COUNT(b.user_id), SUM(b.spent) FROM users u
		LEFT JOIN (SELECT user_id, SUM(amount) AS spent FROM hits WHERE event = 'purchase' GROUP BY user_id) b ON b.user_id = u.user_id
		GROUP BY u.plan ORDER BY u.plan`),

	exactly("IN", `SELECT country, COUNT(*) FROM hits WHERE user_id IN (SELECT user_id FROM users WHERE plan = 'pro')
		GROUP BY country ORDER BY country`),
	exactly("NOT EXISTS", `SELECT plan, COUNT(*) FROM users u
		WHERE NOT EXISTS (SELECT 1 FROM hits h WHERE h.user_id = u.user_id AND h.event = 'purchase') GROUP BY plan ORDER BY plan`),
	exactly("scalar average", `SELECT event, COUNT(*) FROM hits WHERE latency > (SELECT AVG(latency) FROM hits) GROUP BY event ORDER BY event`),
	exactly("correlated aggregate", `SELECT COUNT(*), SUM(h.amount) FROM hits h
		WHERE h.event = 'purchase' AND h.latency > (SELECT 2 * AVG(o.latency) FROM hits o WHERE o.user_id = h.user_id)`),

	exactly("latest", `SELECT id, ts, user_id, url, referrer FROM hits ORDER BY ts DESC, id DESC LIMIT 100`),
	exactly("slowest", `SELECT id, ts, url, latency, referrer FROM hits WHERE country = 'BC' AND event = 'click'
		ORDER BY latency DESC, id LIMIT 100`),
	exactly("one user", `SELECT id, ts, event, url, amount FROM hits WHERE user_id = 42 ORDER BY ts, id`),

	exactly("sessions", `SELECT COUNT(*), SUM(CASE WHEN gap IS NULL OR gap > 1800 THEN 1 ELSE 0 END) FROM (
		SELECT $seconds - LAG($seconds) OVER (PARTITION BY user_id ORDER BY ts) AS gap FROM hits) g WHERE gap IS NULL OR gap < 864000`),
	exactly("top of each group", `SELECT country, url, n FROM (
		SELECT country, url, n, ROW_NUMBER() OVER (PARTITION BY country ORDER BY n DESC, url) AS place
		FROM (SELECT country, url, COUNT(*) AS n FROM hits GROUP BY country, url) c) r WHERE place <= 3 ORDER BY country, place`),
	exactly("running total", `SELECT country, day, SUM(spent) OVER (PARTITION BY country ORDER BY day)
		FROM (SELECT country, $day AS day, SUM(amount) AS spent FROM hits GROUP BY country, day) d ORDER BY country, day`),

	exactly("retention", `SELECT f.cohort, a.day, COUNT(*) FROM (SELECT user_id, MIN($day) AS cohort FROM hits GROUP BY user_id) f
		JOIN (SELECT DISTINCT user_id, $day AS day FROM hits) a ON a.user_id = f.user_id GROUP BY f.cohort, a.day ORDER BY f.cohort, a.day`),
	exactly("funnel", `SELECT COUNT(viewed), SUM(CASE WHEN carted > viewed THEN 1 ELSE 0 END),
		SUM(CASE WHEN carted > viewed AND bought > carted THEN 1 ELSE 0 END) FROM (
		SELECT user_id, MIN(CASE WHEN event = 'view' THEN ts END) AS viewed, MIN(CASE WHEN event = 'cart' THEN ts END) AS carted,
			MAX(CASE WHEN event = 'purchase' THEN ts END) AS bought FROM hits GROUP BY user_id) steps`),
	exactly("histogram", `SELECT n, COUNT(*) FROM (SELECT user_id, COUNT(*) AS n FROM hits GROUP BY user_id) c GROUP BY n ORDER BY n`),

	exactly("UNION ALL", `SELECT kind, country, COUNT(*), SUM(amount) FROM (
		SELECT 'slow' AS kind, country, amount FROM hits WHERE latency > 1000
		UNION ALL SELECT 'sale' AS kind, country, amount FROM hits WHERE event = 'purchase') u GROUP BY kind, country ORDER BY kind, country`),
	exactly("CTE read twice", `WITH visits AS (SELECT url, COUNT(*) AS n, SUM(latency) AS waited FROM hits GROUP BY url)
		SELECT url, n, waited FROM visits WHERE n > (SELECT 50 * AVG(n) FROM visits) ORDER BY n DESC, url LIMIT 50`),

	exactly("LIKE", `SELECT event, COUNT(*) FROM hits WHERE referrer LIKE '%news1%' GROUP BY event ORDER BY event`),
	exactly("by host", `SELECT $host AS host, COUNT(*) AS n FROM hits GROUP BY host ORDER BY n DESC, host LIMIT 20`),
	exactly("by campaign", `SELECT $campaign AS campaign, SUM(amount) AS spent FROM hits WHERE event = 'purchase'
		GROUP BY campaign ORDER BY spent DESC, campaign LIMIT 20`),
	exactly("by JSON key", `SELECT $browser AS browser, COUNT(*) FROM hits GROUP BY browser ORDER BY browser`),
	exactly("by JSON number", `SELECT $width $div 400 AS size, COUNT(*), AVG(latency) FROM hits WHERE event = 'click' GROUP BY size ORDER BY size`),

	roughly("distinct over a join", `SELECT p.section, $distinct(h.user_id) FROM hits h JOIN pages p ON p.url = h.url
		GROUP BY p.section ORDER BY p.section`, "$distinct(", "count(DISTINCT ", 0.03),
	roughly("top page over a join", `SELECT u.plan, $top FROM hits h JOIN users u ON u.user_id = h.user_id
		GROUP BY u.plan ORDER BY u.plan`, "$top", "mode(h.url)", 0),
	roughly("median over a star", `SELECT u.plan, p.section, $median
		FROM hits h JOIN users u ON u.user_id = h.user_id JOIN pages p ON p.url = h.url
		GROUP BY u.plan, p.section ORDER BY u.plan, p.section`, "$median", "quantile_disc(latency, 0.5)", 0.15),
}
