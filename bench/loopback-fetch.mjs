// Preloaded into the GitHub server: sends its API calls to the mock at GITHUB_MOCK, and refuses all else.
const realFetch = globalThis.fetch;

globalThis.fetch = (address, options) => {
  const { origin, pathname, search } = new URL(address);
  if (origin !== 'https://api.github.com') throw new Error(`refused a request to ${origin}`);
  return realFetch(`${process.env.GITHUB_MOCK}${pathname}${search}`, options);
};
