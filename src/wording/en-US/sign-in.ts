export const signIn = {
  deadLink: 'This sign-in link has been used or has expired. Get a new one with /pool dashboard.',
  title: 'Sign in to the dashboard',
  as: (name: string): string => `This link signs you in as ${name}.`,
  hint: 'It works once, and keeps you signed in for an hour. If this is not you, close the page.',
  submit: 'Sign in',
  needed: {
    title: 'You are not signed in',
    text: 'Run /pool dashboard in your community’s Discord server. It gives you a private sign-in link.',
    hint: 'The pool’s operator can also get one with `keypool login`.',
  },
  staleForm: 'This form is from an earlier sign-in, so nothing was changed. Reload the page and try again.',
};
