import fc from 'fast-check';

// One seed, so that a property that fails does so on every machine.
fc.configureGlobal({ seed: 2204, numRuns: 200 });
