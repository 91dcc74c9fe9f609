SET time_zone = '+00:00';
SELECT * FROM ev_buckets ORDER BY 1, 2;
SELECT * FROM ev_labels ORDER BY 1, 2;
SELECT * FROM ev_idle_casts ORDER BY 1, 2;
SELECT * FROM ev_reordered ORDER BY 1, 2;
SELECT * FROM ev_folded ORDER BY 1;
SELECT * FROM ev_repeats ORDER BY 1;
SELECT * FROM ev_typed ORDER BY 1;
SELECT * FROM ev_linear ORDER BY 1;
SELECT * FROM ev_others;

INSERT INTO ev VALUES
  (24, 9, 1, 4, 3.25, 0.5, 'a', 'x', 'red', '{"k": "v0"}', '2024-01-01', '2024-01-01 00:30:00', '2024-03-01 20:00:00'),
  (25, 3, 2, 0, 4.25, 1.5, 'A', 'X', 'green', '{"k": "v1"}', '2024-01-02', '2024-02-02 01:30:00', '2024-03-02 21:00:00'),
  (26, -3, 3, 1, 5.25, 2.5, 'b,c', 'y', 'red', '{"k": "v2"}', '2024-01-01', '2024-01-03 02:30:00', '2024-03-01 22:00:00'),
  (27, NULL, 1, 2, 6.25, 3.5, 'é', 'x', 'green', '{"k": "v0"}', '2024-01-02', '2024-02-01 03:30:00', '2024-03-02 23:00:00'),
  (28, -2, 2, 3, 0.25, 0.5, 'a', 'X', 'red', '{"k": "v1"}', '2024-01-01', '2024-01-02 04:30:00', '2024-03-01 20:00:00'),
  (29, 5, 3, 4, 1.25, 1.5, 'A', 'y', 'green', '{"k": "v2"}', '2024-01-02', '2024-02-03 05:30:00', '2024-03-02 21:00:00');
INSERT INTO flow SELECT * FROM ev WHERE id >= 24;
INSERT INTO flow SELECT * FROM ev WHERE id = 1;
UPDATE ev SET n = 9, w = 3, s = 'z' WHERE id % 8 = 2;
DELETE FROM ev WHERE id % 9 = 3;

SELECT * FROM ev_buckets ORDER BY 1, 2;
SELECT * FROM ev_labels ORDER BY 1, 2;
SELECT * FROM ev_idle_casts ORDER BY 1, 2;
SELECT * FROM ev_reordered ORDER BY 1, 2;
SELECT * FROM ev_folded ORDER BY 1;
SELECT * FROM ev_repeats ORDER BY 1;
SELECT * FROM ev_typed ORDER BY 1;
SELECT * FROM ev_linear ORDER BY 1;
SELECT * FROM ev_others;
SELECT * FROM ev_derived ORDER BY 1, 2;
SELECT * FROM ev_ansi ORDER BY 1;

SELECT DATE(ts) AS k, UNIX_TIMESTAMP(at) DIV 86400 AS k2, COUNT(*) AS c, SUM(money) AS total, AVG(n) AS mean FROM flow GROUP BY 1, 2 ORDER BY 1, 2;
SELECT e AS k, LOWER(ci) AS k2, MIN(s) AS lo, MAX(ts) AS hi, SUM(d) AS total, APPROX_DISTINCT(ci) AS texts FROM flow WHERE w < 3 AND NOT n = 0 GROUP BY 1, 2 ORDER BY 1, 2;
SELECT CAST(day AS DATE) AS k, CAST(w AS SIGNED) AS k2, SUM(CAST(big AS UNSIGNED)) AS total, COUNT(big) AS c FROM flow GROUP BY 1, 2 ORDER BY 1, 2;
SELECT TIMESTAMPADD(DAY, w, day) AS k, (id, w) < (big, 2) AS k2, COUNT(*) AS c FROM flow GROUP BY k, k2 ORDER BY 1, 2;
SELECT IF(1, w, big) AS k, COALESCE(1, MIN(n)) AS one, IF(0, MAX(id), MIN(id)) AS least FROM flow GROUP BY 1 ORDER BY 1;
SELECT w AS k, SUM(IFNULL(n, 0)) AS a, SUM(COALESCE(n, 0)) AS b, SUM(n <> 1) AS c, SUM(NOT n = 1) AS c2, SUM(n IS NOT NULL) AS f, SUM(NOT ISNULL(n)) AS f2, MAX(j->>'$.k') AS g, MAX(JSON_UNQUOTE(JSON_EXTRACT(j, '$.k'))) AS g2 FROM flow GROUP BY w ORDER BY 1;
SELECT w AS k, MAX(FLOOR(d)) AS a, SUM(n / 4) AS b, MAX(UNIX_TIMESTAMP(ts)) AS c, APPROX_DISTINCT(HEX(s)) AS f, APPROX_DISTINCT(j->>'$.k') AS g, APPROX_DISTINCT(MD5(s)) AS h, APPROX_MEDIAN(ROUND(money)) AS m FROM flow GROUP BY w ORDER BY 1;
SELECT e AS k, COUNT_MIN(s, 'a', w) AS a, COUNT_SKETCH(ci, 'x') AS b, APPROX_F2(n) AS c, APPROX_RANGE_COUNT(n, 0, 5) AS f, APPROX_NORM(n, 1) AS g, APPROX_IS_ZERO(n, w) AS h, SPARSE_RECOVER(big, 8) AS i FROM flow GROUP BY e ORDER BY 1;
SELECT APPROX_TOPK(big, 2, id) AS a, APPROX_HEAVY_HITTERS(w, 0.4, w) AS b, APPROX_QUANTILE(money, 0.9) AS c, APPROX_CONTAINS(s, 'A', 'capacity=100') AS f, APPROX_COUNT(n) AS g, APPROX_DISTINCT(id, 'exact=0, precision=6') AS h, APPROX_DISTINCT(id, 'method=kmv') AS i FROM flow;
SELECT MONTH(ts) AS k, COUNT(*) AS c, SUM(n) AS total FROM flow WHERE ts >= '2024-01-02' GROUP BY 1 ORDER BY 1;
