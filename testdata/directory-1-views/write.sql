SET time_zone = '+00:00';
CREATE TABLE ev (id INT, n INT, w INT, big BIGINT, money DECIMAL(10,2), d DOUBLE, s VARCHAR(20), ci VARCHAR(20) COLLATE utf8mb4_0900_ai_ci, e ENUM('red', 'green'), j JSON, day DATE, ts DATETIME, at TIMESTAMP NULL);
CREATE TABLE flow (id INT, n INT, w INT, big BIGINT, money DECIMAL(10,2), d DOUBLE, s VARCHAR(20), ci VARCHAR(20) COLLATE utf8mb4_0900_ai_ci, e ENUM('red', 'green'), j JSON, day DATE, ts DATETIME, at TIMESTAMP NULL) ENGINE=STREAM;

CREATE MATERIALIZED VIEW ev_buckets AS SELECT DATE(ts) AS k, UNIX_TIMESTAMP(at) DIV 86400 AS k2, COUNT(*) AS c, SUM(money) AS total, AVG(n) AS mean FROM ev GROUP BY 1, 2;
CREATE MATERIALIZED VIEW ev_labels AS SELECT e AS k, LOWER(ci) AS k2, MIN(s) AS lo, MAX(ts) AS hi, SUM(d) AS total, APPROX_DISTINCT(ci) AS texts FROM ev WHERE w < 3 AND NOT n = 0 GROUP BY 1, 2;
CREATE MATERIALIZED VIEW ev_idle_casts AS SELECT CAST(day AS DATE) AS k, CAST(w AS SIGNED) AS k2, SUM(CAST(big AS UNSIGNED)) AS total, COUNT(big) AS c FROM ev GROUP BY 1, 2;
CREATE MATERIALIZED VIEW ev_reordered AS SELECT TIMESTAMPADD(DAY, w, day) AS k, (id, w) < (big, 2) AS k2, COUNT(*) AS c FROM ev GROUP BY k, k2;
CREATE MATERIALIZED VIEW ev_folded AS SELECT IF(1, w, big) AS k, COALESCE(1, MIN(n)) AS one, IF(0, MAX(id), MIN(id)) AS least FROM ev GROUP BY 1;
CREATE MATERIALIZED VIEW ev_repeats AS SELECT w AS k, SUM(IFNULL(n, 0)) AS a, SUM(COALESCE(n, 0)) AS b, SUM(n <> 1) AS c, SUM(NOT n = 1) AS c2, SUM(n IS NOT NULL) AS f, SUM(NOT ISNULL(n)) AS f2, MAX(j->>'$.k') AS g, MAX(JSON_UNQUOTE(JSON_EXTRACT(j, '$.k'))) AS g2 FROM ev GROUP BY w;
CREATE MATERIALIZED VIEW ev_typed AS SELECT w AS k, MAX(FLOOR(d)) AS a, SUM(n / 4) AS b, MAX(UNIX_TIMESTAMP(ts)) AS c, APPROX_DISTINCT(HEX(s)) AS f, APPROX_DISTINCT(j->>'$.k') AS g, APPROX_DISTINCT(MD5(s)) AS h, APPROX_MEDIAN(ROUND(money)) AS m FROM ev GROUP BY w;
CREATE MATERIALIZED VIEW ev_linear AS SELECT e AS k, COUNT_MIN(s, 'a', w) AS a, COUNT_SKETCH(ci, 'x') AS b, APPROX_F2(n) AS c, APPROX_RANGE_COUNT(n, 0, 5) AS f, APPROX_NORM(n, 1) AS g, APPROX_IS_ZERO(n, w) AS h, SPARSE_RECOVER(big, 8) AS i FROM ev GROUP BY e;
CREATE MATERIALIZED VIEW ev_others AS SELECT APPROX_TOPK(big, 2, id) AS a, APPROX_HEAVY_HITTERS(w, 0.4, w) AS b, APPROX_QUANTILE(money, 0.9) AS c, APPROX_CONTAINS(s, 'A', 'capacity=100') AS f, APPROX_COUNT(n) AS g, APPROX_DISTINCT(id, 'exact=0, precision=6') AS h, APPROX_DISTINCT(id, 'method=kmv') AS i FROM ev;

CREATE MATERIALIZED VIEW flow_buckets AS SELECT DATE(ts) AS k, UNIX_TIMESTAMP(at) DIV 86400 AS k2, COUNT(*) AS c, SUM(money) AS total, AVG(n) AS mean FROM flow GROUP BY 1, 2;
CREATE MATERIALIZED VIEW flow_labels AS SELECT e AS k, LOWER(ci) AS k2, MIN(s) AS lo, MAX(ts) AS hi, SUM(d) AS total, APPROX_DISTINCT(ci) AS texts FROM flow WHERE w < 3 AND NOT n = 0 GROUP BY 1, 2;
CREATE MATERIALIZED VIEW flow_idle_casts AS SELECT CAST(day AS DATE) AS k, CAST(w AS SIGNED) AS k2, SUM(CAST(big AS UNSIGNED)) AS total, COUNT(big) AS c FROM flow GROUP BY 1, 2;
CREATE MATERIALIZED VIEW flow_reordered AS SELECT TIMESTAMPADD(DAY, w, day) AS k, (id, w) < (big, 2) AS k2, COUNT(*) AS c FROM flow GROUP BY k, k2;
CREATE MATERIALIZED VIEW flow_folded AS SELECT IF(1, w, big) AS k, COALESCE(1, MIN(n)) AS one, IF(0, MAX(id), MIN(id)) AS least FROM flow GROUP BY 1;
CREATE MATERIALIZED VIEW flow_repeats AS SELECT w AS k, SUM(IFNULL(n, 0)) AS a, SUM(COALESCE(n, 0)) AS b, SUM(n <> 1) AS c, SUM(NOT n = 1) AS c2, SUM(n IS NOT NULL) AS f, SUM(NOT ISNULL(n)) AS f2, MAX(j->>'$.k') AS g, MAX(JSON_UNQUOTE(JSON_EXTRACT(j, '$.k'))) AS g2 FROM flow GROUP BY w;
CREATE MATERIALIZED VIEW flow_typed AS SELECT w AS k, MAX(FLOOR(d)) AS a, SUM(n / 4) AS b, MAX(UNIX_TIMESTAMP(ts)) AS c, APPROX_DISTINCT(HEX(s)) AS f, APPROX_DISTINCT(j->>'$.k') AS g, APPROX_DISTINCT(MD5(s)) AS h, APPROX_MEDIAN(ROUND(money)) AS m FROM flow GROUP BY w;
CREATE MATERIALIZED VIEW flow_linear AS SELECT e AS k, COUNT_MIN(s, 'a', w) AS a, COUNT_SKETCH(ci, 'x') AS b, APPROX_F2(n) AS c, APPROX_RANGE_COUNT(n, 0, 5) AS f, APPROX_NORM(n, 1) AS g, APPROX_IS_ZERO(n, w) AS h, SPARSE_RECOVER(big, 8) AS i FROM flow GROUP BY e;
CREATE MATERIALIZED VIEW flow_others AS SELECT APPROX_TOPK(big, 2, id) AS a, APPROX_HEAVY_HITTERS(w, 0.4, w) AS b, APPROX_QUANTILE(money, 0.9) AS c, APPROX_CONTAINS(s, 'A', 'capacity=100') AS f, APPROX_COUNT(n) AS g, APPROX_DISTINCT(id, 'exact=0, precision=6') AS h, APPROX_DISTINCT(id, 'method=kmv') AS i FROM flow;

CREATE MATERIALIZED VIEW ev_derived AS SELECT *, COUNT(*) AS c FROM (SELECT big > 2 AS k, CAST(w AS SIGNED) AS k2 FROM ev) q GROUP BY 1, k2;
SET sql_mode = 'ANSI_QUOTES,PIPES_AS_CONCAT';
CREATE MATERIALIZED VIEW ev_ansi AS select /* modes */ "w" || '-' || big % 2 AS k, count(1) from "ev" group by 1;
SET sql_mode = DEFAULT;

INSERT INTO ev VALUES
  (0, -3, 1, 0, 0.25, 0.5, 'a', 'x', 'red', '{"k": "v0"}', '2024-01-01', '2024-01-01 00:30:00', '2024-03-01 20:00:00'),
  (1, 4, 2, 1, 1.25, 1.5, 'A', 'X', 'green', '{"k": "v1"}', '2024-01-02', '2024-02-02 01:30:00', '2024-03-02 21:00:00'),
  (2, -2, 3, 2, 2.25, 2.5, 'b,c', 'y', 'red', '{"k": "v2"}', '2024-01-01', '2024-01-03 02:30:00', '2024-03-01 22:00:00'),
  (3, 5, 1, 3, 3.25, 3.5, 'é', 'x', 'green', '{"k": "v0"}', '2024-01-02', '2024-02-01 03:30:00', '2024-03-02 23:00:00'),
  (4, -1, 2, 4, 4.25, 0.5, 'a', 'X', 'red', '{"k": "v1"}', '2024-01-01', '2024-01-02 04:30:00', '2024-03-01 20:00:00'),
  (5, NULL, 3, 0, 5.25, 1.5, 'A', 'y', 'green', '{"k": "v2"}', '2024-01-02', '2024-02-03 05:30:00', '2024-03-02 21:00:00'),
  (6, 0, 1, 1, 6.25, 2.5, 'b,c', 'x', 'red', '{"k": "v0"}', '2024-01-01', '2024-01-01 06:30:00', '2024-03-01 22:00:00'),
  (7, 7, 2, 2, 0.25, 3.5, 'é', 'X', 'green', '{"k": "v1"}', '2024-01-02', '2024-02-02 07:30:00', '2024-03-02 23:00:00'),
  (8, 1, 3, 3, 1.25, 0.5, 'a', 'y', 'red', '{"k": "v2"}', '2024-01-01', '2024-01-03 08:30:00', '2024-03-01 20:00:00'),
  (9, 8, 1, 4, 2.25, 1.5, 'A', 'x', 'green', '{"k": "v0"}', '2024-01-02', '2024-02-01 09:30:00', '2024-03-02 21:00:00'),
  (10, 2, 2, 0, 3.25, 2.5, 'b,c', 'X', 'red', '{"k": "v1"}', '2024-01-01', '2024-01-02 10:30:00', '2024-03-01 22:00:00'),
  (11, 9, 3, 1, 4.25, 3.5, 'é', 'y', 'green', '{"k": "v2"}', '2024-01-02', '2024-02-03 11:30:00', '2024-03-02 23:00:00'),
  (12, 3, 1, 2, 5.25, 0.5, 'a', 'x', 'red', '{"k": "v0"}', '2024-01-01', '2024-01-01 12:30:00', '2024-03-01 20:00:00'),
  (13, -3, 2, 3, 6.25, 1.5, 'A', 'X', 'green', '{"k": "v1"}', '2024-01-02', '2024-02-02 13:30:00', '2024-03-02 21:00:00'),
  (14, 4, 3, 4, 0.25, 2.5, 'b,c', 'y', 'red', '{"k": "v2"}', '2024-01-01', '2024-01-03 14:30:00', '2024-03-01 22:00:00'),
  (15, -2, 1, 0, 1.25, 3.5, 'é', 'x', 'green', '{"k": "v0"}', '2024-01-02', '2024-02-01 15:30:00', '2024-03-02 23:00:00'),
  (16, NULL, 2, 1, 2.25, 0.5, 'a', 'X', 'red', '{"k": "v1"}', '2024-01-01', '2024-01-02 16:30:00', '2024-03-01 20:00:00'),
  (17, -1, 3, 2, 3.25, 1.5, 'A', 'y', 'green', '{"k": "v2"}', '2024-01-02', '2024-02-03 17:30:00', '2024-03-02 21:00:00'),
  (18, 6, 1, 3, 4.25, 2.5, 'b,c', 'x', 'red', '{"k": "v0"}', '2024-01-01', '2024-01-01 18:30:00', '2024-03-01 22:00:00'),
  (19, 0, 2, 4, 5.25, 3.5, 'é', 'X', 'green', '{"k": "v1"}', '2024-01-02', '2024-02-02 19:30:00', '2024-03-02 23:00:00'),
  (20, 7, 3, 0, 6.25, 0.5, 'a', 'y', 'red', '{"k": "v2"}', '2024-01-01', '2024-01-03 20:30:00', '2024-03-01 20:00:00'),
  (21, 1, 1, 1, 0.25, 1.5, 'A', 'x', 'green', '{"k": "v0"}', '2024-01-02', '2024-02-01 21:30:00', '2024-03-02 21:00:00'),
  (22, 8, 2, 2, 1.25, 2.5, 'b,c', 'X', 'red', '{"k": "v1"}', '2024-01-01', '2024-01-02 22:30:00', '2024-03-01 22:00:00'),
  (23, 2, 3, 3, 2.25, 3.5, 'é', 'y', 'green', '{"k": "v2"}', '2024-01-02', '2024-02-03 23:30:00', '2024-03-02 23:00:00');
INSERT INTO flow SELECT * FROM ev;
DELETE FROM ev WHERE id = 7;
