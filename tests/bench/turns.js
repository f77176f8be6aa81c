export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Takes each measurement `rounds` times, in turns so that drift falls on all alike. Returns their medians. */
export async function inTurns(rounds, ...measurements) {
  const results = measurements.map(() => []);
  for (let round = 0; round < rounds; round += 1) {
    for (const [index, measure] of measurements.entries()) results[index].push(await measure());
  }
  return results.map(median);
}
