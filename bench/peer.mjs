// Runs one peer database: node peer.mjs duckdb|clickhouse DIR.
// Each line of standard input is a statement as a JSON string. Each line of
// standard output is {"ms", "rows"} or {"error"}; only the statement is timed.
import { createInterface } from "node:readline";
import { join } from "node:path";

const [name, dir] = process.argv.slice(2);

// A peer's run executes a statement to its end, and returns a function that
// gives the rows as text.
const peers = {
  async duckdb() {
    const { DuckDBInstance } = await import("@duckdb/node-api");
    const instance = await DuckDBInstance.create(join(dir, "data.duckdb"), { autoinstall_known_extensions: "false" });
    const connection = await instance.connect();
    return {
      async run(sql) {
        const result = await connection.runAndReadAll(sql);
        return () => result.getRows().map((row) => row.map(String));
      },
      close() {
        connection.closeSync();
        instance.closeSync();
      },
    };
  },
  async clickhouse() {
    const { Session } = await import("chdb");
    const session = new Session(dir);
    session.query("SET use_query_cache = 0, use_query_condition_cache = 0, join_use_nulls = 1");
    return {
      async run(sql) {
        const text = session.query(sql, "JSONCompactStringsEachRow");
        return () => text.split("\n").filter(Boolean).map((line) => JSON.parse(line));
      },
      close: () => session.close(),
    };
  },
};

const peer = await peers[name]();
for await (const line of createInterface({ input: process.stdin })) {
  try {
    const start = performance.now();
    const rows = await peer.run(JSON.parse(line));
    console.log(JSON.stringify({ ms: performance.now() - start, rows: rows() }));
  } catch (error) {
    console.log(JSON.stringify({ error: String(error.message) }));
  }
}
peer.close();
