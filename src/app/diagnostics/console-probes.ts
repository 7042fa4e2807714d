export function installConsoleProbes(): void {}
