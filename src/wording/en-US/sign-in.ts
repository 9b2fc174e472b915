export const signIn = {
  deadLink: 'This sign-in link has been used or has expired. Get a new one with /pool dashboard.',
};
