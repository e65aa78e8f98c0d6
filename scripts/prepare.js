/** What npm runs after `npm ci`, before packing, and on a clone when installing from git. */
import { execSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, readFileSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

/**
 * For `npm install --global GIT-URL`, npm prepares its temporary clone with a second install that
 * is global too. That leaves the clone without its build tools, and links it in where the package
 * belongs, so that the package would vanish with the clone. It also removes the dependencies that
 * were installed there, which is why the package bundles them.
 */
function undoGlobalPreparation() {
  const { name } = JSON.parse(readFileSync('package.json', 'utf8'));
  const folder = process.platform === 'win32' ? 'node_modules' : 'lib/node_modules';
  const installed = join(process.env.npm_config_global_prefix ?? '', folder, name);
  const isLink = lstatSync(installed, { throwIfNoEntry: false })?.isSymbolicLink();
  if (!isLink || realpathSync(installed) !== realpathSync('.')) return;
  unlinkSync(installed);
  mkdirSync(installed);
}

if (!existsSync('node_modules/esbuild')) {
  run('npm ci --global=false --location=project --prefix=. --include=dev --ignore-scripts');
}
run('npm run build --global=false --location=project --prefix=.');
if (process.env._PACOTE_NO_PREPARE_ && process.env.npm_config_global === 'true')
  undoGlobalPreparation();
