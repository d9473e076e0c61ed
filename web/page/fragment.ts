// The part of a link after `#`: its fields, and the signs that it was damaged on its way here.
// The format is stable: see docs/browser.md, and course/src/playground.rs, which writes links too.

export type Field = [key: string, value: string];

export interface Fragment {
  values: Map<string, string>;
  /** What is wrong with the link, as a clause, or "" if nothing is seen to be. */
  damage: string;
}

const FLAGS = ["fold-case", "hide-dead", "embed"];
const KEYS = [
  ...["check", "program", "models", "syntax", "dialect", "steps", "trace", "step", "answer", "for"],
  ...FLAGS,
];

/** The commas of a list are left as they are, to keep a link readable. */
const LISTS = ["models", "trace", "step"];

/** One word that starts as the escaped form of a program does: with `(`, `;`, `#` or `let `. */
const STILL_ENCODED = /^(%28|%3B|%23|let%20)\S*%20\S*$/i;

/** The check comes first, so that a link that is cut short still has it. */
export function writeFragment(fields: Field[]): string {
  const written = fields.map(([key, value]) => {
    const items = LISTS.includes(key) ? value.split(",") : [value];
    return `&${key}=${items.map(encoded).join(",")}`;
  });
  // A chat program takes a final stop or dash for part of the sentence around the link.
  const safe = written.join("").replace(/\.$/, "%2E").replace(/-$/, "%2D");
  return `#check=${checkOf(fields)}${safe}`;
}

export function readFragment(hash: string): Fragment {
  const text = hash.replace(/^#/, "");
  const fields = fieldsOf(text);
  const checked = fields.some(([key]) => key === "check");
  if (!checked) return { values: firstValues(fields), damage: text && signOfDamage(text, fields) };
  // A program that writes the escapes afresh may write a space as a plus, and the check tells whether one has.
  const verified = [fields, fieldsOf(text.replaceAll("+", "%20"))].map(verify).find(({ damage }) => !damage);
  return verified ?? verify(fields);
}

/** Brackets and stars are encoded too, so that a link survives Markdown and chat. */
function encoded(text: string): string {
  const escaped = new URLSearchParams({ text }).toString().slice("text=".length);
  return escaped.replaceAll("+", "%20").replaceAll("*", "%2A").replaceAll("_", "%5F");
}

/** A plus is itself, as in `(+ 1 2)` and in a composed model's name. */
function fieldsOf(text: string): Field[] {
  return [...new URLSearchParams(text.replaceAll("+", "%2B"))];
}

function firstValues(fields: Field[]): Map<string, string> {
  return new Map(fields.toReversed());
}

/**
 * The number of fields, and their 32-bit FNV-1a hash. They are hashed decoded, since a mail program
 * may write their escapes in another way.
 */
function checkOf(fields: Field[]): string {
  const bytes = new TextEncoder().encode(fields.map(([key, value]) => `${key}=${value}\n`).join(""));
  const hash = bytes.reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5) >>> 0;
  return `${fields.length}-${hash.toString(16).padStart(8, "0")}`;
}

/** The check covers the fields that follow it, as many as it says. Any others were added by hand, and prevail. */
function verify(fields: Field[]): Fragment {
  const position = fields.findIndex(([key]) => key === "check");
  const check = fields[position]?.[1] ?? "";
  const count = Number.parseInt(check);
  const added = [...fields];
  const covered = added.splice(position + 1, count);
  const values = firstValues([...added, ...covered]);
  if (check === checkOf(covered)) return { values, damage: strayText(added) };
  const cause = covered.length === count ? "it has been cut short or changed" : "it has been cut short";
  return { values, damage: escapedAmpersand(fields) || `${cause}, and no longer fits its own check` };
}

/** Without a check, only some damage shows. Older links and those written by hand have no check, and must still open. */
function signOfDamage(text: string, fields: Field[]): string {
  if (!fields.some(([key]) => KEYS.includes(key))) return "it has none of the keys that this page knows";
  if (hasBrokenEscape(text)) return "one of its % escapes is broken";
  const last = text.slice(text.lastIndexOf("&") + 1);
  if (last && !FLAGS.includes(last) && KEYS.some((key) => key.startsWith(last))) {
    return "it has been cut short in its last key";
  }
  const program = firstValues(fields).get("program") ?? "";
  if (STILL_ENCODED.test(program)) return "its program has been percent-encoded twice";
  return strayText(fields);
}

/** A `%` before anything but a hexadecimal digit starts no escape, and stands for itself. */
function hasBrokenEscape(text: string): boolean {
  try {
    decodeURIComponent(text.replace(/%(?=[^0-9a-f])/gi, "%25"));
    return false;
  } catch {
    return true;
  }
}

/** An unknown key is ignored, but what cannot be a key at all is a piece of something else. */
function strayText(fields: Field[]): string {
  const isStray = fields.some(([key]) => !/^[\w.-]+$/.test(key));
  return escapedAmpersand(fields) || (isStray ? "an & in it is followed by something that is no key" : "");
}

function escapedAmpersand(fields: Field[]): string {
  return fields.some(([key]) => key.startsWith("amp;")) ? "it has &amp; in place of &, as the source of HTML does" : "";
}
