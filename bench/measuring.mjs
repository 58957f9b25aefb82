// What the benchmarks in Chromium share.

export function quantile(values, share) {
  return [...values].sort((a, b) => a - b)[Math.floor(share * (values.length - 1))];
}

/** Gives `work` what the tests' helpers take as a test, and then ends all that they started. */
export async function withEndings(work) {
  const endings = [];
  try {
    await work({ after: (ending) => endings.push(ending) });
  } finally {
    for (const ending of endings) await ending();
  }
}
