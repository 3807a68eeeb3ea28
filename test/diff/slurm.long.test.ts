/** The Slurm recipe of docs/diff.md, on a real Slurm. */
import { spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commandLine } from "../peers/support.js";
import { CLI, findProgram, ROOT, tempDir } from "../support/index.js";
import { emulator } from "./support.js";

const ISOLATED = ["--net", "--uts", "--pid", "--fork", "--kill-child", "--mount-proc"];

/** Task 2 stands still in its peer until it has been cancelled once. */
const GATE = `#!/bin/sh
if [ "\${SLURM_ARRAY_TASK_ID:-}" = 2 ] && [ ! -e cancelled ]; then touch stuck; sleep 600; fi
exec ${emulator()}
`;

/** The recipe, with a smaller run of a peer that needs no QEMU. */
const RECIPE = (/```sh\n(shard=.*?)```/s.exec(readFileSync(join(ROOT, "docs/diff.md"), "utf8"))?.[1] ?? "")
  .replace("--against qemu --known qemu --count 100000000", "--against-command ./gate --timeout 600 --count 120")
  .replace("/64", "/3")
  .replace("1-64", "1-3");

const CAMPAIGN = `export PATH="$PWD:$PATH"
idle() { while [ -n "$(squeue --noheader)" ]; do sleep 0.5; done; }
${RECIPE}
until [ -e stuck ]; do sleep 0.2; done
touch cancelled
scancel "$job"_2
idle
mv merge.txt first.txt
ls --full-time shard-1.json shard-3.json > before.txt
submit 2
idle
ls --full-time shard-1.json shard-3.json > after.txt
aslmodel diff --against-command ./gate --count 120 -j 1 > whole.txt
`;

test("a campaign that loses a task is finished by running that shard again", ({ skip }) => {
  const lacking = ["slurmctld", "slurmd", "sbatch", "unshare", "ip"].filter((name) => !findProgram(name));
  skip(lacking.length > 0, `it needs Slurm (Debian's slurm-wlm), and ${lacking.join(", ")} is not on PATH`);
  skip(process.getuid?.() !== 0, "Slurm's daemons need root");
  skip(spawnSync("unshare", [...ISOLATED, "true"]).status !== 0, "no namespace can be made to keep Slurm on loopback");

  const aslmodel = `#!/bin/sh\nexec ${commandLine(process.execPath, CLI)} "$@"\n`;
  const cwd = tempDir({ aslmodel, gate: GATE, "campaign.sh": CAMPAIGN });
  for (const program of ["aslmodel", "gate"]) chmodSync(join(cwd, program), 0o755);
  const options = { cwd, encoding: "utf8", timeout: 400_000, killSignal: "SIGKILL" } as const;
  const run = spawnSync("unshare", [...ISOLATED, "sh", join(ROOT, "test/diff/slurm.sh")], options);
  expect(run.status, run.stderr).toBe(0);

  const [first, merged, whole, before, after] = ["first", "merge", "whole", "before", "after"].map((name) =>
    readFileSync(join(cwd, `${name}.txt`), "utf8"),
  );
  expect(first).toMatch(/incomplete: (shard 2: it was interrupted|of 3 shards, these are missing: 2)\n80 cases/);
  expect([merged, after]).toEqual([whole, before]);
  expect(merged).toContain("120 agreed, 0 mismatched");
  expect(readFileSync(join(cwd, "report.html"), "utf8")).toContain("No mismatch in 120 compared cases");
});
