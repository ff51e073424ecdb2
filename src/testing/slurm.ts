/** A Slurm of one node on loopback, with all its files in one folder. It needs Debian's slurm-wlm and munge. */
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chmodSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { hostname, userInfo } from "node:os";
import { join } from "node:path";
import { vi } from "vitest";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

function install() {
  if (["slurmctld", "slurmd", "munged"].every((name) => existsSync(`/usr/sbin/${name}`))) return;
  if (userInfo().uid !== 0) throw new Error("This test needs Slurm. On Debian: apt-get install slurm-wlm munge");
  execFileSync("apt-get", ["update", "-qq"]);
  execFileSync("apt-get", ["install", "-y", "-qq", "--no-install-recommends", "slurm-wlm", "munge"]);
}

export async function startSlurm(folder) {
  install();
  const [path, host, user] = [(name) => join(folder, name), hostname().split(".")[0], userInfo().username];
  chmodSync(folder, 0o755);
  for (const name of ["state", "spool"]) mkdirSync(path(name));
  writeFileSync(path("munge.key"), randomBytes(128), { mode: 0o600 });
  const settings = {
    ClusterName: "test",
    SlurmctldHost: `${host}(127.0.0.1)`,
    SlurmctldPort: await freePort(),
    SlurmdPort: await freePort(),
    CommunicationParameters: "NoInAddrAny,NoCtldInAddrAny",
    SlurmUser: user,
    SlurmdUser: user,
    AuthInfo: `socket=${path("munge.socket")}`,
    StateSaveLocation: path("state"),
    SlurmdSpoolDir: path("spool"),
    SlurmctldPidFile: path("slurmctld.pid"),
    SlurmdPidFile: path("slurmd.pid"),
    SlurmctldLogFile: path("slurmctld.log"),
    SlurmdLogFile: path("slurmd.log"),
    ProctrackType: "proctrack/linuxproc",
    SelectType: "select/cons_tres",
    SelectTypeParameters: "CR_CPU",
    SlurmdParameters: "config_overrides",
    SchedulerParameters: "batch_sched_delay=0,sched_interval=1",
    MailProg: "/bin/true",
    NodeName: `${host} NodeAddr=127.0.0.1 CPUs=2`,
    PartitionName: `all Nodes=${host} Default=YES`,
  };
  writeFileSync(
    path("slurm.conf"),
    Object.entries(settings)
      .map(([key, value]) => `${key}=${value}\n`)
      .join(""),
  );
  const env = { ...process.env, SLURM_CONF: path("slurm.conf") };
  const ask = (program, ...words) => spawnSync(program, words, { env, encoding: "utf8" }).stdout.trim();
  const files = { socket: "munge.socket", "key-file": "munge.key", "pid-file": "munge.pid", "seed-file": "munge.seed" };
  const start = (name, ...words) => spawn(`/usr/sbin/${name}`, words, { env, stdio: "ignore" });
  const daemons = [
    start("munged", "--foreground", "--force", ...Object.entries(files).map(([key, name]) => `--${key}=${path(name)}`)),
  ];
  const stop = () => Promise.all(daemons.map((daemon) => daemon.kill() && once(daemon, "exit")));
  try {
    await vi.waitUntil(() => existsSync(path("munge.socket")), 10_000);
    daemons.push(start("slurmctld", "-D"), start("slurmd", "-D"));
    await vi.waitUntil(() => ask("sinfo", "--noheader", "--format=%t") === "idle", { timeout: 60_000, interval: 500 });
  } catch (error) {
    await stop();
    throw new Error(`Slurm did not start.\n${ask("tail", path("slurmctld.log"), path("slurmd.log"))}`, {
      cause: error,
    });
  }
  const drained = () => vi.waitUntil(() => ask("squeue", "--noheader") === "", { timeout: 300_000, interval: 500 });
  return { env, ask, drained, stop };
}
