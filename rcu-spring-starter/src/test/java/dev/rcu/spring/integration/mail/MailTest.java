package dev.rcu.spring.integration.mail;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.App;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.mail.SimpleMailMessage;
import org.springframework.mail.javamail.JavaMailSender;

class MailTest {

    @TempDir
    Path folder;

    /** Notes the password with which each message came. It takes none before {@link #release}. */
    private static final class Smtp implements AutoCloseable {

        final ServerSocket socket = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
        final Set<String> passwords = new CopyOnWriteArraySet<>(Set.of("first-secret", "second-secret"));
        final List<String> sentWith = new CopyOnWriteArrayList<>();

        final CompletableFuture<Void> receiving = new CompletableFuture<>();
        final CompletableFuture<Void> release = new CompletableFuture<>();

        Smtp() throws IOException {
            new Thread(this::serve, "smtp").start();
        }

        private void serve() {
            try {
                while (!socket.isClosed()) {
                    Socket client = socket.accept();
                    new Thread(() -> serve(client), "smtp-client").start();
                }
            } catch (IOException closed) {
                // The test is over.
            }
        }

        private void serve(Socket client) {
            try (client) {
                talk(
                        new BufferedReader(new InputStreamReader(client.getInputStream(), StandardCharsets.UTF_8)),
                        new PrintStream(client.getOutputStream(), true, StandardCharsets.UTF_8));
            } catch (IOException hungUp) {
                // As a client that is refused does.
            }
        }

        private void talk(BufferedReader in, PrintStream out) throws IOException {
            String password = "";
            out.print("220 ready\r\n");
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                String reply = "250 ok";
                if (line.startsWith("EHLO")) {
                    reply = "250-hello\r\n250 AUTH PLAIN";
                } else if (line.startsWith("AUTH PLAIN")) {
                    String login = new String(
                            Base64.getDecoder().decode(line.substring(line.lastIndexOf(' ') + 1)),
                            StandardCharsets.UTF_8);
                    password = login.substring(login.lastIndexOf(0) + 1);
                    reply = passwords.contains(password) ? "235 ok" : "535 refused " + password;
                } else if (line.equals("DATA")) {
                    receiving.complete(null);
                    release.join();
                    out.print("354 go on\r\n");
                    if (in.lines().anyMatch("."::equals)) {
                        sentWith.add(password);
                    }
                } else if (line.equals("QUIT")) {
                    reply = "221 bye";
                }
                out.print(reply + "\r\n");
            }
        }

        String yaml(String password) {
            return "spring.mail: {host: 127.0.0.1, port: %d, username: shop, password: %s}"
                    .formatted(socket.getLocalPort(), password);
        }

        @Override
        public void close() throws IOException {
            release.complete(null);
            socket.close();
        }
    }

    @Test
    void theSenderAndItsHealthFollowAPasswordThatWorks() throws Exception {
        SimpleMailMessage message = new SimpleMailMessage();
        message.setFrom("shop@example.com");
        message.setTo("ann@example.com");
        message.setText("Hello");
        try (Smtp smtp = new Smtp();
                App app = new App(folder)
                        .web()
                        .with("mail")
                        .arguments("--rcu.protect=mailSender", "--spring.mail.test-connection=true")
                        .yaml(smtp.yaml("first-secret"))
                        .start()) {
            JavaMailSender sender = app.bean(JavaMailSender.class);

            assertThat(app.reject(smtp.yaml("hunter2")))
                    .contains("spring.mail.password", "AuthenticationFailedException")
                    .doesNotContain("hunter2");
            CompletableFuture<Void> begun = CompletableFuture.runAsync(() -> sender.send(message));
            CompletableFuture.anyOf(smtp.receiving, begun).join();
            app.applyFully(smtp.yaml("second-secret"));
            smtp.release.complete(null);
            begun.join();
            smtp.passwords.remove("first-secret");
            sender.send(message);

            assertThat(smtp.sentWith).containsExactly("first-secret", "second-secret");
            assertThat(app.get("/actuator/health/mail").at("/status")).isEqualTo("UP");
        }
    }
}
