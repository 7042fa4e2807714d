import type { HostedFile } from '../data/hosted-file.ts';
import type { FileData } from '../data/model.ts';
import { Fault } from '../behaviour/fault.ts';
import type { Quirks } from '../behaviour/quirks.ts';

export const OTTO_KEY = 'dk_sandbox';
export const CLARIS_TOKEN = 'sandbox-claris-id-token';

type Account = FileData['accounts'][number];

/** Says whether the request's credentials are those of an account. */
export type Login = (account: Account) => boolean;

const wrongLogin = (): Fault => new Fault(401, 212, '(212): Invalid account/password');

/** The guide gives these codes without a status or words. */
const REFUSALS = {
  211: 'Password has expired',
  214: 'Too many login attempts',
  812: 'Exceeded host’s capacity',
  953: 'Exceeded limit on data that can be transmitted',
  [-1006]: 'Invalid credentials',
};

/** The OttoFMS key and the Claris ID token both stand for the account named admin. */
export function readLogin(authorization: string | undefined, viaOtto: boolean, quirks: Quirks): Login {
  const [, scheme = '', secret = ''] = /^(\S+) +(\S+)$/.exec(authorization ?? '') ?? [];
  const presents = (wanted: string): boolean => scheme.toLowerCase() === wanted;
  if (viaOtto ? presents('bearer') && secret === OTTO_KEY : presents('fmid') && secret === CLARIS_TOKEN)
    return ({ account }) => account === 'admin';
  if (viaOtto || !presents('basic')) throw wrongLogin();
  const [name = '', ...rest] = Buffer.from(secret, 'base64').toString(quirks.basicCharset).split(':');
  // FileMaker ignores case in account names, but not in passwords.
  return ({ account, password }) => account.toLowerCase() === name.toLowerCase() && password === rest.join(':');
}

export function requireAccess(file: HostedFile, login: Login): Account {
  const account = file.data.accounts.find(login);
  if (!account) throw wrongLogin();
  const { refusal } = file.data;
  if (refusal !== undefined) throw new Fault(501, refusal, `(${refusal}): ${REFUSALS[refusal]}`);
  if (account.fmodata === false) throw new Fault(501, 9, '(9): Insufficient privileges');
  return account;
}

export function listedFiles(files: HostedFile[], login: Login, { rootLists }: Quirks): HostedFile[] {
  if (rootLists !== 'unchecked' && !files.some((file) => file.data.accounts.some(login))) throw wrongLogin();
  const canOpen = (file: HostedFile): boolean =>
    file.data.accounts.some((each) => login(each) && each.fmodata !== false);
  return files.filter((file) => file.data.open && (rootLists !== 'own' || canOpen(file)));
}
