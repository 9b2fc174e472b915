// Run `pm2 start ecosystem.config.cjs` from the folder that holds .env, keypool.yaml and data/.
const { join } = require('node:path');

const MINUTE = 60_000;

module.exports = {
  apps: [
    {
      name: 'keypool',
      script: join(__dirname, 'dist/cli/main.js'),
      args: 'start',
      cwd: process.cwd(),
      // One process: a second one would answer every Discord command twice.
      exec_mode: 'fork',
      // Keypool exits with 78 when a setting is wrong, such as the Discord token. No restart can mend that.
      stop_exit_codes: [78],
      // Discord resets a bot's token after 1,000 logins in a day; this allows 480 at most.
      // exp_backoff_restart_delay would not do: PM2 caps it at 15 seconds, which allows 5,760.
      restart_delay: 3 * MINUTE,
      // Longer than a request's default wait and run time, so that running answers can finish.
      kill_timeout: 11 * MINUTE,
    },
  ],
};
