/** A real sshd on loopback, with keys and settings of its own in a lab's folder. */
import { once } from 'node:events';
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { eventually } from '../../support/lab.js';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

function install(lab, name, command) {
  writeFileSync(lab.file(`bin/${name}`), `#!/bin/sh\nexec ${command} "$@"\n`, { mode: 0o755 });
}

/**
 * `networks` maps each host's name to the network that leads to it. Afterwards the lab's `ssh` knows
 * these hosts, and a login lands in the same lab with `roverdeck` on its PATH. `login` is a script that
 * runs first, and with a `passphrase` ssh asks for that and keeps its log in `ssh.log`.
 */
export async function startSshd(lab, networks, { login = ':', passphrase = '' } = {}) {
  mkdirSync(lab.file('bin'));
  lab.env.PATH = `${lab.file('bin')}:${lab.env.PATH}`;
  // ssh looks for its settings in the account's home, whatever HOME says.
  const logged = passphrase && `-vvv -E ${lab.file('ssh.log')}`;
  install(lab, 'ssh', `/usr/bin/ssh -F ${lab.file('ssh_config')} ${logged}`);
  install(lab, 'roverdeck', `${process.execPath} ${lab.bin}`);
  for (const [key, phrase] of Object.entries({ host_key: '', user_key: passphrase }))
    await lab.spawn(['ssh-keygen', '-q', '-t', 'ed25519', '-a', '1', '-N', phrase, '-f', lab.file(key)])
      .ended;
  writeFileSync(lab.file('login'), `${login}\neval "exec $SSH_ORIGINAL_COMMAND"\n`);
  writeFileSync(lab.file('known_hosts'), `lab ${readFileSync(lab.file('host_key.pub'))}`);

  const port = await freePort();
  const env = Object.entries(lab.env).filter(([name]) => name !== 'TERM');
  writeFileSync(
    lab.file('sshd_config'),
    `ListenAddress 127.0.0.1:${port}
     HostKey ${lab.file('host_key')}
     AuthorizedKeysFile ${lab.file('user_key.pub')}
     AuthenticationMethods publickey
     StrictModes no
     PidFile none
     PermitUserRC no
     DisableForwarding yes
     ForceCommand exec /bin/sh ${lab.file('login')}
     SetEnv ${env.map(([name, value]) => `"${name}=${value}"`).join(' ')}\n`,
  );
  // As root, sshd needs this empty folder, which its service would otherwise have made.
  if (process.getuid() === 0) mkdirSync('/run/sshd', { recursive: true, mode: 0o755 });
  const sshd = lab.spawn(['/usr/sbin/sshd', '-D', '-e', '-f', lab.file('sshd_config')]);
  await eventually(
    () => `sshd: ${sshd.stderr}`,
    () => sshd.stderr.includes('Server listening'),
  );

  for (const [name, network] of Object.entries(networks)) {
    appendFileSync(
      lab.file('ssh_config'),
      `Host ${name}
       HostName 127.0.0.1
       Port ${await network.tcp(port)}
       HostKeyAlias lab
       UserKnownHostsFile ${lab.file('known_hosts')}
       IdentityFile ${lab.file('user_key')}
       IdentitiesOnly yes
       KexAlgorithms curve25519-sha256\n`,
    );
  }
}
