/** The service under load and under `kill -9`, on each database. Usage: npx tsx bench/service.ts */
import os from 'node:os';
import { startServer } from '../test/support/server.ts';
import { createStorage, DATABASES } from '../test/support/services.ts';
import { killUnderLoad, mixedLoad, type Sample } from '../test/support/stress.ts';

const CLIENTS = 50;
const SECONDS = 60;
const KILLS = 20;

function summarize(samples: readonly Sample[]) {
  const times = samples.map(({ ms }) => ms).sort((a, b) => a - b);
  const percentile = (share: number) => Math.round(times[Math.floor(share * (times.length - 1))]);
  const count = (outcome: string) => samples.filter((sample) => sample.outcome === outcome).length;
  const failed = samples.length - count('ok') - count('shed');
  return {
    requests: samples.length,
    shed: count('shed'),
    failed,
    'median ms': percentile(0.5),
    'p99 ms': percentile(0.99),
  };
}

console.log(`${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, Node ${process.version}`);
for (const database of DATABASES) {
  const { env, remove } = await createStorage(database);
  const server = await startServer({ env });
  const samples = await mixedLoad(server, CLIENTS, SECONDS).finally(server.stop);
  const routes = [...new Set(samples.map(({ route }) => route))];
  const rows = routes.map((name) => [name, summarize(samples.filter(({ route }) => route === name))]);
  console.log(`\n${database}: ${CLIENTS} clients for ${SECONDS} s, at a load average of ${os.loadavg()[0].toFixed(1)}`);
  console.table({ ...Object.fromEntries(rows), all: summarize(samples) });

  const { acknowledged, lost } = await killUnderLoad(env, KILLS).finally(remove);
  console.log(`${database}: ${KILLS} kills, ${acknowledged} acknowledged saves, ${lost} lost`);
  if (lost > 0 || summarize(samples).failed > 0) process.exitCode = 1;
}
