// nginx/locations.conf repeats these, and a test compares what the two servers send.

const always = {
  'X-Content-Type-Options': 'nosniff',
  'X-Frame-Options': 'DENY',
  'Referrer-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
};

/** For the app's own files. */
export const pageHeaders = {
  ...always,
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; connect-src 'self'; " +
    "worker-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
};

/** For anything that holds another party's bytes: it is never stored, and never runs as a page on our origin. */
export const dataHeaders = {
  ...always,
  'Content-Security-Policy': "default-src 'none'; frame-ancestors 'none'; sandbox",
  'Content-Disposition': 'attachment',
  'Cache-Control': 'no-store',
};
