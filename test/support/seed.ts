import fc from 'fast-check';

// A fixed seed keeps CI repeatable. SEED=7 npm test explores other inputs.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 1) });
