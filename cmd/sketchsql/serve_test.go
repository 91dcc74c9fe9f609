package main

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestSIGTERMStopsAServerThatIsBusy(t *testing.T) {
	w := newWorkspace(t)
	s := w.serve()
	w.rows(s.place(), "CREATE TABLE t (n INT); INSERT INTO t VALUES (1)")
	busy := w.at(s.place(), "query", "BEGIN; INSERT INTO t VALUES (2); SELECT SLEEP(1000)")
	w.check(busy.Start())
	s.waitForStatement("SLEEP(1000)", true)

	w.equal(s.signal(syscall.SIGTERM).ok(), "")
	w.contains(s.stderr.String(), "stopped")
	busy.fails()
	w.equal(w.rows(defaultData, "SELECT n FROM t"), "1")
}

// waitForStatement waits until a statement with this text is running, or is not.
func (s *server) waitForStatement(text string, running bool) {
	s.w.Helper()
	s.w.until(func() (string, bool) {
		list := s.w.rows(s.place(), "SHOW FULL PROCESSLIST")
		return list, strings.Contains(list, text) == running
	})
}

func TestASecondProcessIsRefusedTheDirectory(t *testing.T) {
	w := newWorkspace(t)
	s := w.serve()
	w.at(defaultData, "query", "SELECT 1").fails("sketchsql-data", "in use", "--server")
	w.sketchsql("serve", "--listen", "127.0.0.1:0").fails("sketchsql-data", "in use")
	w.sketchsql("serve", "--data", "other", "--listen", s.address).fails(s.address, "--listen")
	w.equal(w.rows(s.place(), "SELECT 1"), "1")
}

func TestAnOpenAddressNeedsAPassword(t *testing.T) {
	w := newWorkspace(t)
	for _, address := range []string{"0.0.0.0:0", ":0", "[::]:0"} {
		w.sketchsql("serve", "--listen", address).fails("loopback", "SKETCHSQL_ROOT_PASSWORD")
	}
	if _, err := os.Stat(w.path("sketchsql-data")); err == nil {
		t.Error("a refused server left a data directory")
	}
}

func TestPasswordsAreCheckedAndNeverLogged(t *testing.T) {
	w := newWorkspace(t)
	without := w.env
	w.env = append(w.env, "SKETCHSQL_ROOT_PASSWORD=r00t-secret")
	s := w.serve("--log-level", "debug", "--slow-query", "1ns")
	w.rows(s.place(), "CREATE TABLE t (n INT); CREATE USER ann IDENTIFIED BY 'ann-secret'; GRANT SELECT ON main.* TO ann")

	w.env = without
	w.at(s.place(), "query", "SELECT 1").fails("Access denied")
	w.equal(w.rows(place{"--server", "mysql://root:r00t-secret@" + s.address}, "SELECT 1"), "1")
	w.env = append(w.env, "SKETCHSQL_PASSWORD=ann-secret")
	ann := place{"--server", "ann@tcp(" + s.address + ")/main"}
	w.equal(w.rows(ann, "SELECT COUNT(*) FROM t"), "0")
	for _, table := range []string{"t", "fresh"} {
		w.at(ann, "import", "--table", table, "-").feed("n\n1\n").fails("denied")
	}
	if log := s.stderr.String(); strings.Contains(log, "-secret") {
		t.Errorf("a password is in the log:\n%s", log)
	}
}

func TestSQLReachesOnlyTheFileFolder(t *testing.T) {
	w := newWorkspace(t)
	w.check(os.Mkdir(w.path("open"), 0o700))
	w.write("open/in.txt", "inside")
	w.write("out.txt", "outside")
	load := func(s *server, name string) string {
		p := w.at(s.place(), "query", "SELECT LOAD_FILE('"+filepath.ToSlash(w.dir)+"/"+name+"') AS content")
		p.status()
		return p.stdout.String()
	}
	closed, open := w.serve(), w.serve("--data", "other", "--file-dir", "open")
	w.contains(load(open, "open/in.txt"), "inside")
	if got := load(closed, "open/in.txt") + load(open, "out.txt") + load(open, "open/../out.txt"); strings.Contains(got, "side") {
		t.Errorf("a closed file was read:\n%s", got)
	}
}

func TestTLSCanBeRequired(t *testing.T) {
	w := newWorkspace(t)
	w.writeCertificate("cert.pem", "key.pem")
	w.writeCertificate("other.pem", "other-key.pem")
	w.sketchsql("serve", "--listen", "127.0.0.1:0", "--require-tls").fails("--tls-cert")
	s := w.serve("--tls-cert", "cert.pem", "--tls-key", "key.pem", "--require-tls")
	w.at(s.place(), "query", "SELECT 1").fails()
	w.at(s.place(), "query", "--tls-ca", "other.pem", "SELECT 1").fails("certificate")
	w.equal(w.rows(append(s.place(), "--tls-ca", "cert.pem"), "SELECT 1"), "1")
	w.equal(s.mariadb("mariadb", "--ssl-ca", "cert.pem", "-Ne", "SELECT 2").ok(), "2\n")
}

func (w *workspace) writeCertificate(certFile, keyFile string) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	w.check(err)
	template := &x509.Certificate{IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour)}
	template.Subject.CommonName = certFile
	cert, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	w.check(err)
	private, err := x509.MarshalPKCS8PrivateKey(key)
	w.check(err)
	w.write(certFile, string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert})))
	w.write(keyFile, string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})))
}

func TestOperatorFlags(t *testing.T) {
	w := newWorkspace(t)
	s := w.serve("--approximate", "--max-query-memory", "1GiB", "--max-server-memory", "2GiB", "--set", "max_execution_time=600000",
		"--metrics", "127.0.0.1:0", "--slow-query", "1ns", "--log-format", "json")
	w.equal(w.rows(s.place(), "SELECT @@sketchsql_approximate, @@sketchsql_max_query_memory, @@sketchsql_max_server_memory, @@max_execution_time"),
		"1\t1073741824\t2147483648\t600000")
	w.until(func() (string, bool) {
		return s.stderr.String(), strings.Contains(s.stderr.String(), "SELECT @@sketchsql_approximate")
	})
	for line := range strings.Lines(s.stderr.String()) {
		if strings.HasSuffix(line, "\n") && !json.Valid([]byte(line)) {
			t.Errorf("not JSON: %s", line)
		}
	}
	monitor := regexp.MustCompile(`"metrics":"(.*?)"`).FindStringSubmatch(s.stderr.String())[1]
	for path, want := range map[string]string{"/metrics": "sketchsql_", "/health": "ok"} {
		response, err := http.Get("http://" + monitor + path)
		w.check(err)
		body, err := io.ReadAll(response.Body)
		w.check(err)
		w.check(response.Body.Close())
		w.contains(response.Status+string(body), "200 OK", want)
	}
	w.sketchsql("serve", "--data", "other", "--listen", "127.0.0.1:0", "--set", "no_such_variable=1").fails("no_such_variable")
}
