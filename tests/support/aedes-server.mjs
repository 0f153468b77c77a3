// Aedes, the broker that Node-RED users embed, with its defaults: node aedes-server.mjs PORT
import { createServer } from 'node:net';
import Aedes from 'aedes';

createServer(new Aedes().handle).listen(Number(process.argv[2]), '127.0.0.1', () =>
  console.log('ready'),
);
