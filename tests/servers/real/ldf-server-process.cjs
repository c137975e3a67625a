// Runs @ldf/server as its own command does, but in one process and on loopback only: that command
// forks a cluster and has no option for the address. Its templates need a CommonJS main module.
const { createRequire } = require('node:module');
const { Server } = require('node:net');
const { join } = require('node:path');

const [serverFolder, configFile, port] = process.argv.slice(2);

const { listen } = Server.prototype;
Server.prototype.listen = function (number) {
  return listen.call(this, number, '127.0.0.1');
};

const { ComponentsManager } = createRequire(join(serverFolder, 'package.json'))('componentsjs');
ComponentsManager.build({
  mainModulePath: serverFolder,
  configLoader: (registry) => registry.register(configFile),
})
  .then((manager) => manager.instantiate('urn:ldf-server:my'))
  .then((worker) => worker.run(Number(port)));
