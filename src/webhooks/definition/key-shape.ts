// X-Webhook-Key holds either a key that this app wrote or a secret that some receiver expects, and older webhooks carry
// nothing that says which. A key taken for a secret is merely hidden, while a secret taken for a key is printed, so
// these rules call a value a key only with a reason.

const MOST_CHARACTERS = 80;
const PLAIN_WORD = /^(?:\p{L}{1,20}\d{0,4}|\d{1,4})$/u;
const SECRET_WORD = /^(?:secret|passw|pwd|whsec)/;
const SUSPECT_WORD = /^(?:(?:api)?key|token|auth|pass|sk)\d*$/;

/** Splits at punctuation and inside camelCase. */
function wordsOf(text: string): string[] {
  return text.split(/[\s\-_.:/]+|(?<=\p{Ll}{2})(?=\p{Lu}\p{Ll})/u).flatMap((word) => word.toLowerCase() || []);
}

/** Made by `newKey`. */
export function isGeneratedKey(value: string): boolean {
  return /^wh_[\da-f]{16}$/.test(value);
}

/** Whether a value is unlike anything that a person would type as a name, or says itself that it is a secret. */
export function looksLikeSecret(value: string): boolean {
  if (isGeneratedKey(value)) return false;
  const words = wordsOf(value);
  const odd = words.filter((word) => !PLAIN_WORD.test(word));
  // One short word may mix letters and digits, as n8n and b2b do.
  const isMadeOfWords = odd.length === 0 || (odd.length === 1 && /^[a-z\d]{1,4}$/.test(odd.join('')));
  const hasRandomCase = /\p{Ll}\p{Lu}.?\p{Lu}\p{Ll}?\p{Lu}/u.test(value);
  return (
    value.length > MOST_CHARACTERS || !isMadeOfWords || hasRandomCase || words.some((word) => SECRET_WORD.test(word))
  );
}

export interface KeyContext {
  table: string;
  name: string | undefined;
  /** This app created the webhook, rather than edited one whose header another tool may have set. */
  wasCreatedHere: boolean;
}

/** Whether a value of X-Webhook-Key is recognisably a key of ours. Stored webhooks depend on it: never narrow it. */
export function looksLikeOwnKey(value: string, { table, name = '', wasCreatedHere }: KeyContext): boolean {
  if (isGeneratedKey(value)) return true;
  const words = wordsOf(value);
  if (looksLikeSecret(value) || words.some((word) => SUSPECT_WORD.test(word))) return false;
  const singular = (word: string): string => word.replace(/s$/, '');
  const known = new Set(wordsOf(`${table} ${name}`).map(singular));
  const describesWebhook = words.some((word) => word === 'to' || (word.length > 2 && known.has(singular(word))));
  const isTooShortForSecret = /^\p{L}.{0,3}$/u.test(value);
  return wasCreatedHere || describesWebhook || isTooShortForSecret;
}
