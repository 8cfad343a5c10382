import type { ProcessEnv } from '../../source/git/git.js';

export function basicCredential(token: string): string {
  return Buffer.from(`x-access-token:${token}`).toString('base64');
}

/**
 * Settings that make git send the token to `server` and nowhere else, and keep it out of arguments and files.
 *
 * They go in the variable by which git hands `-c` to its own children. `GIT_CONFIG_COUNT` would need git 2.31, and an
 * empty variable, which some launchers on Windows drop.
 */
export function gitCredentials(server: string, token: string | undefined, env: ProcessEnv): ProcessEnv {
  if (token === undefined) return {};
  const key = `http.${new URL(server).origin}/.extraheader`;
  // An empty value drops the header that the checkout step stored: GitHub refuses a request with two.
  const settings = [`'${key}='`, `'${key}=AUTHORIZATION: basic ${basicCredential(token)}'`];
  return { GIT_CONFIG_PARAMETERS: [env.GIT_CONFIG_PARAMETERS, ...settings].filter(Boolean).join(' ') };
}

/** Undoes `gitCredentials`, leaving the credentials that the checkout step stored. */
export function withoutCredentials(env: ProcessEnv): ProcessEnv {
  return { GIT_CONFIG_PARAMETERS: env.GIT_CONFIG_PARAMETERS };
}
