// Stands in for a compiler gone wrong. The job's body names what to do.
const hoard = [];

export default function work({ body }) {
  const wish = new TextDecoder().decode(body);
  while (wish === 'spin');
  while (wish === 'heap') hoard.push(Array.from({ length: 1000 }, () => ({})));
  while (wish === 'buffers') hoard.push(new Uint8Array(1 << 24).fill(1));
  if (wish === 'exit') process.exit(1);
  return { status: 200, body };
}
