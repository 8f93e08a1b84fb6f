package dev.rcu.bench;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.springframework.util.Assert;

/**
 * Full load for a fraction of a second. A shared machine's speed changes from one second to the next, and a second is
 * wrk's shortest run.
 */
final class Bursts implements AutoCloseable {

    private static final int CONNECTIONS = 16;
    private static final long PATIENCE_MILLIS = 10_000;
    private static final byte[] REQUEST =
            "GET /quote HTTP/1.1\r\nHost: localhost\r\n\r\n".getBytes(StandardCharsets.US_ASCII);

    private final Selector selector = Selector.open();
    private final ByteBuffer reply = ByteBuffer.allocate(1024);
    private final String ending;

    Bursts(int port, String body) throws IOException {
        ending = "\r\n\r\n" + body;
        for (int i = 0; i < CONNECTIONS; i++) {
            SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port))
                    .configureBlocking(false)
                    .register(selector, SelectionKey.OP_READ);
        }
    }

    /** Keeps every connection busy until that many requests have been answered. Returns the microseconds for each. */
    double time(int requests) throws IOException {
        long start = System.nanoTime();
        for (SelectionKey key : selector.keys()) {
            send(key);
        }
        for (int answered = 0; answered < requests; selector.selectedKeys().clear()) {
            Assert.state(selector.select(PATIENCE_MILLIS) > 0, "The service does not answer");
            for (SelectionKey key : selector.selectedKeys()) {
                receive(key);
                if (++answered + CONNECTIONS <= requests) {
                    send(key);
                }
            }
        }
        return (System.nanoTime() - start) / 1e3 / requests;
    }

    private static void send(SelectionKey key) throws IOException {
        ((SocketChannel) key.channel()).write(ByteBuffer.wrap(REQUEST));
    }

    /** On loopback so short a reply comes in one piece. */
    private void receive(SelectionKey key) throws IOException {
        ((SocketChannel) key.channel()).read(reply.clear());
        String text = new String(reply.array(), 0, reply.position(), StandardCharsets.US_ASCII);
        Assert.state(text.startsWith("HTTP/1.1 200") && text.endsWith(ending), text);
    }

    @Override
    public void close() throws IOException {
        for (SelectionKey key : List.copyOf(selector.keys())) {
            key.channel().close();
        }
        selector.close();
    }
}
