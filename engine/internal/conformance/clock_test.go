package conformance

import "testing"

// moments makes a table with each type of time at the edges of its range, of a year and of a day.
var moments = []string{
	"CREATE TABLE m (id INT, d DATE, dt DATETIME, d6 DATETIME(6), tz TIMESTAMP(3) NULL, tm TIME, s VARCHAR(40), n BIGINT, x DECIMAL(20,7), f DOUBLE)",
	`INSERT INTO m VALUES
	(1, '2024-02-29', '2024-02-29 23:59:59', '2023-12-31 23:59:59.999999', '2024-10-27 00:30:00.125', '10:11:12', '2024-01-31', 1, 1.5, 1.5),
	(2, '2021-01-03', '2021-01-01 00:00:00', '2024-03-31 02:30:00.000001', '2024-10-27 01:30:00', '-838:59:59', '2024-01-31 10:00:00.25', -13, -0.0000005, -2.25),
	(3, '9999-12-31', '9999-12-31 23:59:59', '1969-12-31 23:59:59.5', '2038-01-19 03:14:07', '838:59:59', '240131', 0, 1704067200.1234567, 1704067200.5),
	(4, '1000-01-01', '1000-01-01 12:00:00', '3001-01-19 00:00:00', '1970-01-01 00:00:01', '00:00:00', '10:11:12', 738000, 86399.9999999, 0),
	(5, '1900-02-28', '2018-12-31 12:00:00', '2020-12-31 00:00:00.5', '2024-03-31 01:00:00', '-00:00:01', 'soon', 400, 59.5, 1e30),
	(6, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)`,
}

var clockValues = values{
	"date":     "d | dt | d6 | tz",
	"any date": "d | dt | d6 | tz | s | '2024-12-30' | '2024-02-30' | 20240229 | 20240229235959 | '' | NULL",
	"any time": "d | dt | d6 | tz | tm | '10:11:12.5' | '-1 02:03:04' | '2024-02-29 13:14:15' | 101112 | '900:59:59' | '10:61:00' | NULL",
	"unit":     "MICROSECOND | SECOND | MINUTE | HOUR | DAY | WEEK | MONTH | QUARTER | YEAR",
	"compound": `SECOND_MICROSECOND | MINUTE_MICROSECOND | MINUTE_SECOND | HOUR_MICROSECOND | HOUR_SECOND | HOUR_MINUTE
		| DAY_MICROSECOND | DAY_SECOND | DAY_MINUTE | DAY_HOUR | YEAR_MONTH`,
	"mode":    "0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | n | NULL",
	"seconds": "n | x | f | 0 | -1 | 1.5 | '90.25' | 32536771199 | 32536771200 | 18446744073709551615 | NULL",
	"amount":  "n | x | f | 0 | -1 | 1.5 | '90.25' | 32536771199 | 9223372036854775807 | NULL",
	"zone":    "'+00:00' | '-03:30' | 'Europe/Oslo' | 'nowhere' | NULL",
	"span":    "tm | '01:02:03.5' | '-1 00:00:01' | 90 | '2024-01-01 01:00:00' | NULL",
	"of date": "YEAR | QUARTER | MONTH | DAY | DAYOFMONTH | DAYOFYEAR | DAYOFWEEK | WEEKDAY | WEEK | YEARWEEK | WEEKOFYEAR | TO_DAYS | TO_SECONDS | LAST_DAY | DATE | DAYNAME | MONTHNAME | TIMESTAMP",
	"of time": "HOUR | MINUTE | SECOND | MICROSECOND | TIME | TIME_TO_SEC",
	"layout":  "'%Y %y %m %c %d %e' | '%M %b %D %j %W %a %w' | '%U %u %V %v %X %x' | '%H %k %h %I %l %i %S %s %f %p %r %T' | '%% %q %' | '' | NULL",
}

func TestClockFunctions(t *testing.T) {
	p := startPair(t)
	p.must(t, moments...)
	for _, zone := range []string{"+00:00", "Europe/Oslo"} {
		p.must(t, "SET time_zone = '"+zone+"'")
		p.calls(t, clockValues, "FROM m ORDER BY id",
			"HOUR(tz)", "DATE(tz)", "tz + INTERVAL 1 HOUR", "TIMESTAMPDIFF(MINUTE, tz, '2024-10-27')", "UNIX_TIMESTAMP(tz) DIV 3600",
			"UNIX_TIMESTAMP({any date})", "FROM_UNIXTIME({seconds})", "FROM_UNIXTIME({seconds}, '%Y %j %T.%f')", "CONVERT_TZ({date}, {zone}, {zone})")
	}
	p.calls(t, clockValues, "FROM m ORDER BY id",
		"{of date}({any date})", "{of time}({any time})", "WEEK({date}, {mode})", "YEARWEEK({date}, {mode})",
		"EXTRACT({unit} FROM {date})", "EXTRACT({compound} FROM {date})", "EXTRACT({compound} FROM tm)", "EXTRACT({compound} FROM '2024-02-29 01:02:03.4')",
		"DATE_FORMAT({any date}, {layout})", "TIME_FORMAT({any time}, {layout})",
		"{any date} + INTERVAL n {unit}", "{date} + INTERVAL 1 {unit}", "tm + INTERVAL n {unit}", "dt + INTERVAL {amount} SECOND", "d - INTERVAL x DAY",
		"DATE_SUB(d6, INTERVAL '1:2' {compound})", "DATE_ADD(d, INTERVAL '-1 2:3:4.5' {compound})", "tm + INTERVAL '1.1' {compound}", "dt + INTERVAL n {compound}",
		"ADDDATE({any date}, 31)", "SUBDATE(dt, n)", "TIMESTAMPADD({unit}, n, dt)", "TIMESTAMPDIFF({unit}, {date}, d6)", "DATEDIFF({any date}, {date})",
		"TIMEDIFF({any time}, {any time})", "ADDTIME({any time}, {span})", "SUBTIME({any time}, {span})", "TIMESTAMP({any date}, {span})",
		"SEC_TO_TIME({seconds})", "MAKETIME(n, 5, {seconds})", "MAKETIME(1, n, 0)", "MAKEDATE(n, 60)", "MAKEDATE(2024, n)", "FROM_DAYS(n)")
}

func TestClockFunctionsOfConstants(t *testing.T) {
	p := startPair(t)
	p.calls(t, values{
		"period":   "202401 | 9912 | 6912 | 1 | 0 | 202413 | NULL",
		"kind":     "DATE | TIME | DATETIME | TIMESTAMP",
		"standard": "'USA' | 'jis' | 'ISO' | 'EUR' | 'INTERNAL' | 'x' | NULL",
		"parsed": `'2024-02-29', '%Y-%m-%d' | '29 feb 24', '%e %b %y' | 'May 1st, 2013', '%M %D, %Y' | '2024-02-29 x', '%Y-%m-%d' | '2024-13-01', '%Y-%m-%d'
			| '2024-03', '%Y-%m' | '12:30 AM', '%h:%i %p' | '01:02:03 pm', '%r' | '13:00 PM', '%H:%i %p' | '2 10:11', '%d %H:%i' | '1.5', '%s.%f' | '24:00', '%H:%i'
			| '2024 366', '%Y %j' | '202410 Monday', '%x%v %W' | '202410 Sun', '%X%V %a' | '2024 10 3', '%Y %u %w' | '202410 Monday', '%Y%v %W'
			| '20240229T010203.25', '%Y%m%dT%H%i%s.%f' | 'a1,2024-1-2', '%@%#%.%Y-%c-%e' | '2024-01-02', '%Y-%m-%d %T' | 20240229, '%Y%m%d' | '', '' | NULL, '%Y' | '1', NULL`,
	}, "", "PERIOD_ADD({period}, 14)", "PERIOD_DIFF({period}, {period})", "GET_FORMAT({kind}, {standard})", "STR_TO_DATE({parsed})")
	p.must(t, "SET time_zone = '+05:30'")
	p.calls(t, nil, "", "NOW() = LEFT(NOW(6), 19)", "NOW(3) = LEFT(NOW(6), 23)", "CURRENT_TIMESTAMP = LOCALTIME", "TIMESTAMP(CURDATE(), CURTIME(6)) = NOW(6)",
		"TIMESTAMP(UTC_DATE(), UTC_TIME()) = UTC_TIMESTAMP()", "TIMEDIFF(NOW(1), UTC_TIMESTAMP(1))", "FROM_UNIXTIME(UNIX_TIMESTAMP()) = NOW()", "NOW(7)")
	p.must(t, "SET default_week_format = 3")
	p.agree(t, "SELECT WEEK('2021-01-03'), EXTRACT(WEEK FROM '2021-01-03'), YEARWEEK('2021-01-03'), WEEK('2021-01-03', 0)")
}
