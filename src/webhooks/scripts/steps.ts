// The FileMaker script steps that read a relay's event, as the Script Workspace shows them.

/** More would bury the pattern. */
const MOST_FIELDS = 3;

/** A path takes a dot or a bracket for structure, so such a name goes in the bracket notation. */
function jsonPath(name: string): string {
  const path = /[.[\]]/.test(name) ? `['${name.replaceAll("'", "\\'")}']` : name;
  return `"${path.replaceAll(/["\\¶]/g, '\\$&')}"`;
}

function setVariables(source: string, names: readonly string[], taken: Set<string>): string[] {
  return names.map((name) => {
    const plain = name.replaceAll(/[^\p{L}\p{N}_]+/gu, '_').replaceAll(/^_+|_+$/g, '') || 'field';
    let variable = plain;
    // FileMaker ignores case in a variable's name.
    for (let number = 2; taken.has(variable.toLowerCase()); number += 1) variable = `${plain}_${number}`;
    taken.add(variable.toLowerCase());
    return `Set Variable [ $${variable} ; Value: JSONGetElement ( ${source} ; ${jsonPath(name)} ) ]`;
  });
}

/** `keys` and `fields` are names of fields. The first few fields that are not keys serve as examples. */
export function eventSteps(keys: readonly string[], fields: readonly string[]): string {
  const taken = new Set(['event', 'type', 'key', 'record']);
  const keySteps = setVariables('$key', keys, taken);
  const examples = fields.filter((name) => !keys.includes(name)).slice(0, MOST_FIELDS);
  const ofRecord = [
    'Set Variable [ $record ; Value: JSONGetElement ( $event ; "data.record" ) ]',
    ...setVariables('$record', examples, taken),
    '# Do the work here.',
  ];
  return [
    'Set Variable [ $event ; Value: Get ( ScriptParameter ) ]',
    'Set Variable [ $type ; Value: JSONGetElement ( $event ; "type" ) ]',
    'Set Variable [ $key ; Value: JSONGetElement ( $event ; "data.key" ) ]',
    ...keySteps,
    'If [ $type = "record.created" or $type = "record.updated" ]',
    ...ofRecord.map((step) => `    ${step}`),
    'Else If [ $type = "record.deleted" ]',
    '    # The record is gone, or has left the filter.',
    'End If',
    'Exit Script [ Text Result: "OK" ]',
  ].join('\n');
}
