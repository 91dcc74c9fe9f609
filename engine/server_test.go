package engine

import (
	"context"
	gosql "database/sql"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	driver "github.com/go-sql-driver/mysql"
)

func TestOverTheWire(t *testing.T) {
	address := serveEngine(t, openEngine(t, Config{}), ServerConfig{})
	u := remoteUser(t, dial(t, "root", address, "main"))
	u.want("SELECT VERSION(), @@version, DATABASE()", serverVersion+","+serverVersion+",main")
	u.must("CREATE TABLE t (n BIGINT UNSIGNED, f DOUBLE, s TEXT, b BLOB, at DATETIME(6), d DECIMAL(5,2))")
	at := time.Date(2026, 3, 1, 9, 8, 7, 6000, time.UTC)
	u.want("INSERT INTO t VALUES (?, ?, ?, ?, ?, ?)", "", uint64(1<<63), 0.5, "it's :v1 ?", []byte{0xff, 0}, at, "1.5")
	u.want("INSERT INTO t (n, s) SELECT ?, ?", "", 2, nil)
	u.want("SELECT * FROM t WHERE s <> ':v2' AND b = ? LIMIT ?", "9223372036854775808,0.5,it's :v1 ?,\xff\x00,2026-03-01 09:08:07.000006,1.50", []byte{0xff, 0}, 5)
	u.fails(1146, "SELECT * FROM missing WHERE n = ?", 1)
	u.fails(1064, "SELEC ?", 1)
	u.want("SELECT COUNT(*), SEC_TO_TIME(61) FROM t", "2,00:01:01")

	u.must(`SET @q = 'SELECT ?, ? * 1e2 /*M!999999 , 2 */, "/*M!"', @a = 1.50`, "PREPARE q FROM @q")
	u.want("EXECUTE Q USING @a, @a", "1.50,150,/*M!")
	u.must("DEALLOCATE PREPARE q")
	u.fails(1243, "EXECUTE q")

	script := remoteUser(t, dial(t, "root", address, "main?multiStatements=true"))
	script.must("INSERT INTO t (n) VALUES (3); INSERT INTO t (s) VALUES (';'); DELETE FROM t WHERE n = 2; -- end")
	u.want("SELECT COUNT(*) FROM t", "3")
	remoteUser(t, dial(t, "root", address, "")).must("DELETE FROM main.t")
	u.want("SELECT COUNT(*) FROM t", "0")
	if err := dial(t, "root", address, "missing").Ping(); numberOf(err) != 1049 {
		t.Errorf("a missing database gave %v", err)
	}
}

// countTo makes a table of the numbers below n, a power of two.
func countTo(u user, table string, n int) {
	u.must("CREATE TABLE "+table+" (n INT)", "INSERT INTO "+table+" VALUES (0)")
	for size := 1; size < n; size *= 2 {
		u.want("INSERT INTO "+table+" SELECT n + ? FROM "+table, "", size)
	}
}

func TestAnErrorAfterManyRowsKeepsTheConnection(t *testing.T) {
	u := remoteUser(t, dial(t, "root", serveEngine(t, openEngine(t, Config{}), ServerConfig{}), "main"))
	countTo(u, "t", 4096)
	const query = "SELECT n, IF(n < 4000, 0, (SELECT o.n FROM t o WHERE o.n < t.n)) FROM t"
	u.fails(1242, query)
	u.fails(1242, query+" WHERE n >= ?", 0)
	if got := u.get("SELECT n, REPEAT('x', n % 700) FROM t"); strings.Count(got, ";") != 4095 || !strings.HasSuffix(got, ";4095,"+strings.Repeat("x", 595)) {
		t.Errorf("the rows end in %q", got[len(got)-20:])
	}
}

// endless is a query that only being stopped ends.
const endless = "SELECT SUM(a.n ^ b.n ^ c.n ^ d.n) FROM t a, t b, t c, t d"

// awaitEndless waits until want sessions are running endless, and returns their ids.
func awaitEndless(u user, want int) string {
	for {
		ids := u.get("SELECT id FROM information_schema.processlist WHERE info LIKE 'SELECT SUM%'")
		if min(len(ids), 1) == want || u.t.Failed() {
			return ids
		}
		time.Sleep(5 * time.Millisecond)
	}
}

func TestStoppingAQuery(t *testing.T) {
	e := openEngine(t, Config{})
	db := dial(t, "root", serveEngine(t, e, ServerConfig{}), "main")
	u, victim := remoteUser(t, db), remoteUser(t, db)
	countTo(u, "t", 4096)
	ended := make(chan error)
	runEndless := func() {
		_, err := victim.run(endless)
		ended <- err
	}

	go runEndless()
	u.must("KILL QUERY " + awaitEndless(u, 1))
	if err := <-ended; numberOf(err) != 1317 {
		t.Errorf("KILL QUERY gave %v", err)
	}
	victim.fails(3024, strings.Replace(endless, "SELECT", "SELECT /*+ MAX_EXECUTION_TIME(20) */", 1))
	victim.must("SET max_execution_time = 20")
	victim.fails(3024, endless)
	victim.fails(3024, "SELECT SLEEP(1000)")
	victim.must("SET max_execution_time = 0")

	go runEndless()
	u.must("KILL " + awaitEndless(u, 1))
	killed := <-ended
	if _, err := victim.run("SELECT 1"); killed == nil || err == nil {
		t.Error("the query or the connection outlived KILL")
	}
	u.fails(1094, "KILL 4000000")

	// This driver cancels by closing its socket.
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		_, err := db.ExecContext(ctx, endless)
		ended <- err
	}()
	awaitEndless(u, 1)
	cancel()
	if err := <-ended; err == nil {
		t.Error("the cancelled query succeeded")
	}
	awaitEndless(u, 0)

	go func() {
		_, err := db.Exec(endless)
		ended <- err
	}()
	awaitEndless(u, 1)
	if err := e.Close(); err != nil {
		t.Error(err)
	}
	if err := <-ended; numberOf(err) != 1053 {
		t.Errorf("a shutdown gave %v", err)
	}
}

func TestAClientThatReadsNothingHoldsUpNoOne(t *testing.T) {
	e := openEngine(t, Config{})
	u := newUser(t, e)
	countTo(u, "t", 4096)
	rows, err := dial(t, "root", serveEngine(t, e, ServerConfig{}), "main").Query("SELECT a.n, b.n, c.n FROM t a, t b, t c")
	if err != nil {
		t.Fatal(err)
	}
	u.must("DELETE FROM t WHERE n > 0")
	u.want("SELECT COUNT(*) FROM t", "1")
	if err := e.Close(); err != nil {
		t.Error(err)
	}
	for rows.Next() {
	}
	if rows.Err() == nil {
		t.Error("a result that was cut short passed for the whole")
	}
}

// elsewhere is a loopback listener that claims another address.
type elsewhere struct{ net.Listener }

func (elsewhere) Addr() net.Addr { return &net.TCPAddr{IP: net.IPv4zero, Port: 3306} }

func TestOnlyLoopbackWithoutAPassword(t *testing.T) {
	stopped, stop := context.WithCancel(context.Background())
	stop()
	for _, password := range []string{"", "secret"} {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		err = openEngine(t, Config{RootPassword: password}).Serve(stopped, elsewhere{listener}, ServerConfig{})
		if (err != nil) != (password == "") {
			t.Errorf("password %q: %v", password, err)
		}
	}
}

func TestConnectionLimit(t *testing.T) {
	address := serveEngine(t, openEngine(t, Config{}), ServerConfig{MaxConnections: 1})
	u := remoteUser(t, dial(t, "root", address, "main"))
	if err := dial(t, "root", address, "main").Ping(); numberOf(err) != 1040 {
		t.Errorf("a second connection gave %v", err)
	}
	u.want("SELECT 1", "1")
}

func TestLoadDataLocal(t *testing.T) {
	u := remoteUser(t, dial(t, "root", serveEngine(t, openEngine(t, Config{}), ServerConfig{}), "main"))
	data := strings.Repeat("1,\"a,b\"\n", 30000) + "2,\\N\n"
	driver.RegisterReaderHandler("good", func() io.Reader { return strings.NewReader(data) })
	defer driver.DeregisterReaderHandler("good")
	const into = `' INTO TABLE t FIELDS TERMINATED BY ',' ENCLOSED BY '"'`
	u.must("CREATE TABLE t (n TINYINT, s TEXT)", "LOAD DATA LOCAL INFILE 'Reader::good"+into)
	u.fails(1146, "LOAD DATA LOCAL INFILE 'Reader::good' INTO TABLE missing")
	u.want("SELECT n, s, COUNT(*) FROM t GROUP BY 1, 2 ORDER BY 1", "1,a,b,30000;2,NULL,1")
}

// stalling gives some lines, and then cancels its statement.
type stalling struct {
	io.Reader
	cancel func()
}

func (s stalling) Read(p []byte) (int, error) {
	n, err := s.Reader.Read(p)
	if err != nil {
		s.cancel()
	}
	return n, err
}

func TestPartOfAFileIsNotLoaded(t *testing.T) {
	address := serveEngine(t, openEngine(t, Config{}), ServerConfig{})
	u := remoteUser(t, dial(t, "root", address, "main"))
	u.must("CREATE TABLE t (n INT)")
	var socket net.Conn
	driver.RegisterReaderHandler("part", func() io.Reader {
		return stalling{strings.NewReader("1\n2\n"), func() { _ = socket.Close() }}
	})
	defer driver.DeregisterReaderHandler("part")
	config := driver.NewConfig()
	config.Addr = address
	config.User, config.DBName, config.Logger = "root", "main", &driver.NopLogger{}
	config.DialFunc = func(context.Context, string, string) (_ net.Conn, err error) {
		socket, err = net.Dial("tcp", address)
		return socket, err
	}
	connector, err := driver.NewConnector(config)
	if err != nil {
		t.Fatal(err)
	}
	db := gosql.OpenDB(connector)
	defer func() { _ = db.Close() }()
	if _, err := db.Exec("LOAD DATA LOCAL INFILE 'Reader::part' INTO TABLE t"); err == nil {
		t.Error("the load succeeded")
	}
	for u.get("SELECT COUNT(*) FROM information_schema.processlist") > "1" {
		time.Sleep(5 * time.Millisecond)
	}
	u.want("SELECT * FROM t", "")
}

func TestAStatementPastTheLimit(t *testing.T) {
	address := serveEngine(t, openEngine(t, Config{}), ServerConfig{})
	u := remoteUser(t, dial(t, "root", address, "main?maxAllowedPacket=1000000000"))
	// The command takes a byte of the packet.
	u.want("SELECT 1"+strings.Repeat(" ", maxStatementBytes-9), "1")
	u.fails(1153, "SELECT 1"+strings.Repeat(" ", maxStatementBytes-8))
	remoteUser(t, dial(t, "root", address, "main")).want("SELECT 1", "1")
}

func TestPreparedRowsEqualPlainOnes(t *testing.T) {
	u := remoteUser(t, dial(t, "root", serveEngine(t, openEngine(t, Config{}), ServerConfig{}), "main"))
	for _, declared := range sampleTypes {
		u.must("DROP TABLE IF EXISTS t", "CREATE TABLE t (c "+declared+")")
		for _, literal := range append(sampleLiterals, "'-838:59:58.5'", "'00:00:00'") {
			_, _ = u.run("INSERT INTO t VALUES (" + literal + ")") // most do not fit
		}
		trim := strings.NewReplacer(".000000", "", ".500000", ".5").Replace
		if plain, prepared := u.get("SELECT * FROM t"), u.get("SELECT * FROM t WHERE ?", 1); trim(plain) != trim(prepared) {
			t.Errorf("%s\n   plain %s\nprepared %s", declared, plain, prepared)
		}
	}
}
