import * as z from 'zod';

// zod's fast path compiles code at run time, which the Content-Security-Policy forbids. It tries that as soon as an
// object schema is made, so the page imports this before anything else.
z.config({ jitless: true });
