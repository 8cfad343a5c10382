import type { ProcessEnv } from '../../source/git/git.js';

export function basicCredential(token: string): string {
  return Buffer.from(`x-access-token:${token}`).toString('base64');
}

/** Settings that make git send the token to `server` and nowhere else, and keep it out of arguments and files. */
export function gitCredentials(server: string, token: string | undefined, env: ProcessEnv): ProcessEnv {
  if (token === undefined) return {};
  const key = `http.${new URL(server).origin}/.extraheader`;
  const first = Number(env.GIT_CONFIG_COUNT) || 0;
  return {
    GIT_CONFIG_COUNT: String(first + 2),
    // An empty value drops the header that the checkout step stored: GitHub refuses a request with two.
    [`GIT_CONFIG_KEY_${first}`]: key,
    [`GIT_CONFIG_VALUE_${first}`]: '',
    [`GIT_CONFIG_KEY_${first + 1}`]: key,
    [`GIT_CONFIG_VALUE_${first + 1}`]: `AUTHORIZATION: basic ${basicCredential(token)}`,
  };
}
