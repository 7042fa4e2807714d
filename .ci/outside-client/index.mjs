export * from '@proofkit/fmodata';
