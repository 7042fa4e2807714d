/** Whether a direct webhook that has disappeared lives on in the relay. A move keeps its key, its title, or both. */
export function wasMoved(
  gone: { key?: string | null | undefined; title: string },
  relayed: readonly { key: string; name?: string | undefined }[],
): boolean {
  return relayed.some(({ key, name }) => key === gone.key || name === gone.title);
}
