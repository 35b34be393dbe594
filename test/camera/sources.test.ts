/** Cameras that work and cameras that do not, on loopback. */
import { once } from 'node:events';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { WebSocketServer } from 'ws';
import { sharedNow } from '../../src/camera/clock.js';
import { Feed } from '../../src/camera/feed.js';
import { networkSource } from '../../src/camera/sources/network.js';
import { cameraTable } from '../../src/config/camera.js';
import { FakeCamera, filmOf } from '../support/camera.js';
import { eventually } from '../support/eventually.js';

const film = await filmOf(2, 32, 24);
const MULTIPART = { 'content-type': 'multipart/x-mixed-replace; boundary=a' };
const part = (headers, frame = film[0]) =>
  Buffer.concat([Buffer.from(`\r\n--a\r\n${headers}\r\n\r\n`), frame]);

function open(url, more = {}) {
  const [heard, ending] = [{ shots: [], words: [] }, new AbortController()];
  const note = (text, retryMs) =>
    Object.assign(heard, { retryMs: heard.retryMs ?? retryMs }).words.push(text);
  const sink = { shot: (shot) => heard.shots.push(shot), trouble: note, failed: note, alive() {} };
  const source = networkSource(cameraTable.parse({ url, ...more }));
  heard.connect = () => source.open(sink, ending.signal);
  heard.connect();
  onTestFinished(() => ending.abort());
  return heard;
}

async function useCamera(answer) {
  const camera = await Object.assign(new FakeCamera(film), { answer }).listen();
  onTestFinished(() => camera.close());
  return camera;
}

describe('over HTTP', () => {
  it.each(['/stream', '/snapshot'])('frames keep coming from %s', async (path) => {
    const heard = open(`http://${(await useCamera()).host}${path}`);
    await eventually('both frames', () =>
      film.every((frame) => heard.shots.some(({ image }) => image.equals(frame))),
    );
    expect(heard.words).toEqual([]);
  });

  it.each([
    ['answered 401; check the USER:PASSWORD@', (response) => response.writeHead(401).end('no, secret')],
    ['wants a Digest login', (response) => response.writeHead(401, { 'www-authenticate': 'Digest a' }).end()],
    ["answered 404; check the URL's path", (response) => response.writeHead(404).end()],
    ['answered 302; give the URL', (response) => response.writeHead(302, { location: '/secret' }).end()],
    ['sent a web page', (response) => response.writeHead(200, { 'content-type': 'text/html' }).end('<p>')],
    ['not JPEG', (response) => response.end('\x1b[2Jrubbish')],
    ['not JPEG', (response) => response.writeHead(200, MULTIPART).write(Buffer.alloc(1_100_000))],
    ['a broken frame', (response) => response.end(film[0].subarray(0, -9))],
    ['over 4 MiB', (response) => response.end(Buffer.concat([film[0].subarray(0, -2), Buffer.alloc(5e6)]))],
    ['ended the stream', (response) => response.writeHead(200, MULTIPART).end(part(''))],
    [
      'has no signal',
      (response) => response.writeHead(200, MULTIPART).write(part('X-UStreamer-Online: false')),
    ],
    ['does not speak HTTP', (response) => response.socket.end('SSH-2.0-OpenSSH\r\n')],
    ['dropped the connection', (response) => response.socket.destroy()],
  ])('says "%s"', async (words, answer) => {
    const camera = await useCamera((_, response) => answer(response));
    const heard = open(`http://pi:secret@${camera.host}/stream?key=secret`);
    await eventually('a complaint', () => heard.words.length > 0);
    expect(heard.words[0]).toContain(words);
    expect(heard.words.join()).not.toContain('secret');
    expect(heard.retryMs).toBe(/401|Digest/.test(words) ? 30_000 : undefined);
  });

  it('takes stamps to tell a repeated frame, and one that was held up', async () => {
    let stream;
    const heard = open((await useCamera((_, response) => (stream = response.writeHead(200, MULTIPART)))).url);
    await eventually('a request', () => stream);
    // The last is stamped 5 s after the others, and comes with them. So those were 5 s late, and so is the next.
    stream.write(Buffer.concat(['1', '1', '6', '6.001'].map((stamp) => part(`X-Timestamp: ${stamp}`))));
    await eventually('frames', () => heard.shots.length >= 3);
    await new Promise((resolve) => setTimeout(resolve, 200));
    stream.write(part('X-Timestamp: 6.002', film[1]));
    await eventually('the late frame', () => heard.shots.at(-1).image.equals(film[1]));
    expect(heard.shots).toHaveLength(4);
    expect(sharedNow() - heard.shots[3].bornAtMs).toBeGreaterThan(190);
  });

  it("takes a frozen camera's frame for a repeat on a new connection too", async () => {
    const streams = [];
    const heard = open(
      (await useCamera((_, response) => streams.push(response.writeHead(200, MULTIPART)))).url,
    );
    await eventually('a request', () => streams[0]);
    streams[0].write(part('X-Timestamp: 1'));
    await eventually('a frame', () => heard.shots[0]);
    heard.connect();
    await eventually('another request', () => streams[1]);
    streams[1].write(Buffer.concat([part('X-Timestamp: 1'), part('X-Timestamp: 2', film[1])]));
    await eventually('the new frame', () => heard.shots.at(-1).image.equals(film[1]));
    expect(heard.shots).toHaveLength(2);
  });
});

describe('over rosbridge', () => {
  async function subscribed(path, more) {
    const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
    onTestFinished(() => server.close());
    await once(server, 'listening');
    const heard = open(`ws://127.0.0.1:${server.address().port}${path}`, more);
    const [socket, request] = await once(server, 'connection');
    return {
      heard,
      server,
      socket,
      path: request.url,
      asked: String(await once(socket, 'message').then(([data]) => data)),
    };
  }
  const published = (sec, data) =>
    `{"op":"publish","topic":"/cam/compressed","msg":{"header":{"stamp":{"sec":${sec},"nanosec":0}},"format":"rgb8; jpeg compressed bgr8","data":${data}}}`;

  it('subscribes to the newest frame only, and skips a repeat', async () => {
    const { heard, socket, path, asked } = await subscribed('/cam/compressed');
    expect([path, asked]).toEqual([
      '/',
      '{"op":"subscribe","topic":"/cam/compressed","type":"sensor_msgs/CompressedImage","throttle_rate":50,"queue_length":1}',
    ]);
    for (const sec of [0, 0, 7, 7]) socket.send(published(sec, '"/9j/2Q=="'));
    socket.send(published(8, '[255,216]'));
    await eventually('the last frame', () => heard.shots.at(-1)?.image.length === 2);
    expect(heard.shots.map(({ image }) => image.toString('hex'))).toEqual([
      'ffd8ffd9',
      'ffd8ffd9',
      'ffd8ffd9',
      'ffd8',
    ]);
  });

  it("takes a frozen camera's frame for a repeat on a new connection too", async () => {
    const { heard, server, socket } = await subscribed('/cam');
    socket.send(published(7, '"/9j/2Q=="'));
    await eventually('a frame', () => heard.shots[0]);
    heard.connect();
    const [next] = await once(server, 'connection');
    next.send(published(7, '"/9j/2Q=="'));
    next.send(published(8, '[255,216]'));
    await eventually('the new frame', () => heard.shots.at(-1).image.length === 2);
    expect(heard.shots).toHaveLength(2);
  });

  it("keeps the bridge's own path where a topic is set", async () => {
    const { path, asked } = await subscribed('/bridge', { topic: '/cam' });
    expect([path, JSON.parse(asked).topic]).toEqual(['/bridge', '/cam']);
  });

  it.each([
    ['null', 'is not rosbridge'],
    ['{"op":"publish","msg":null}', 'not a CompressedImage'],
    ['{"op":"fragment"}', 'max_message_size'],
    ['{"op":"status","level":"error","msg":"no\\u001b[2J"}', 'says: no?[2J'],
  ])('has words for %s', async (message, words) => {
    const { heard, socket } = await subscribed('/cam');
    socket.send(message);
    await eventually('a complaint', () => heard.words.length > 0);
    expect(heard.words[0]).toContain(words);
  });
});

describe('a feed', () => {
  afterEach(() => vi.useRealTimers());

  function feedOf() {
    vi.useFakeTimers();
    const tries = [];
    const feed = new Feed(
      { patienceMs: 3000, open: (sink, signal) => tries.push({ ...sink, signal }) },
      () => {},
    );
    return {
      feed,
      tries,
      shoot: (image, ageMs = 0) => tries.at(-1).shot({ image, bornAtMs: sharedNow() - ageMs }),
    };
  }

  it('keeps the newest frame that is within the limits', () => {
    const { feed, shoot } = feedOf();
    for (const image of [film[0], film[1], Buffer.from('rubbish')]) shoot(image);
    expect([feed.newest.image, feed.trouble]).toEqual([film[1], expect.stringContaining('not JPEG')]);
    shoot(film[0]);
    expect(feed.trouble).toBe('');
  });

  it('tries again for ever, and hears nothing more of a connection that failed', () => {
    const { feed, tries } = feedOf();
    for (const waitMs of [250, 500, 1000, 1000]) {
      const count = tries.length;
      tries.at(-1).failed('down');
      tries.at(-1).failed('closed');
      vi.advanceTimersByTime(waitMs - 1);
      expect([tries.length, feed.trouble, tries.at(-1).signal.aborted]).toEqual([count, 'down', true]);
      vi.advanceTimersByTime(1);
      expect(tries).toHaveLength(count + 1);
    }
  });

  it.each([
    ['is silent', () => {}, 'sent no frame for 3 s'],
    ['is behind', (shoot) => shoot(film[0], 1500), 'over 1 s late'],
  ])('connects again to a camera that %s', (_, act, words) => {
    const { feed, tries, shoot } = feedOf();
    vi.advanceTimersByTime(2000);
    act(shoot);
    vi.advanceTimersByTime(1250);
    expect([tries.length, feed.trouble]).toEqual([2, expect.stringContaining(words)]);
  });
});
