import * as z from 'zod';

const CERTIFICATE_CODE = /CERT|SELF_SIGNED|UNABLE_TO_(?:GET|VERIFY)|INVALID_(?:CA|PURPOSE)|PATH_LENGTH/;

const nameMismatch = z.object({
  code: z.literal('ERR_TLS_CERT_ALTNAME_INVALID'),
  host: z.string(),
  cert: z.object({
    subjectaltname: z.string().optional(),
    subject: z.optional(z.object({ CN: z.optional(z.union([z.string(), z.array(z.string())])) })),
  }),
});

/** Says in a sentence why a certificate was refused. Gives `undefined` for any other error. */
export function certificateProblem(error: NodeJS.ErrnoException): string | undefined {
  if (!CERTIFICATE_CODE.test(error.code ?? '')) return undefined;
  const { data } = nameMismatch.safeParse(error);
  if (data) {
    const names = data.cert.subjectaltname?.replaceAll(/DNS:|IP Address:/g, '') ?? data.cert.subject?.CN ?? 'no host';
    return `The certificate is trusted, but its name does not match: it is for ${String(names)}, not for ${data.host}.`;
  }
  if (error.code === 'CERT_HAS_EXPIRED') return 'The certificate has expired.';
  if (error.code === 'CERT_NOT_YET_VALID') return 'The certificate is not valid yet. Check the clocks.';
  return `The certificate is not trusted: ${error.message}.`;
}
