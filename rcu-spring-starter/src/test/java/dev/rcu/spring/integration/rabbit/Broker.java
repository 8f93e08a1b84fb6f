package dev.rcu.spring.integration.rabbit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.UUID;

/** A virtual host and numbered users of a test's own on the local RabbitMQ. Each command starts a VM, so few are run. */
final class Broker implements AutoCloseable {

    private static final int USERS = 21;

    final String name = "rcu-" + UUID.randomUUID();

    Broker() {
        eval("""
                [rabbit_vhost:add(list_to_binary(V), <<"test">>) || V <- ["NAME", "NAME-other"]],
                [begin
                   U = list_to_binary("NAME-" ++ integer_to_list(N)),
                   ok = rabbit_auth_backend_internal:add_user(
                       U, list_to_binary("secret-" ++ integer_to_list(N)), <<"test">>),
                   [ok = rabbit_auth_backend_internal:set_permissions(
                       U, list_to_binary(V), <<".*">>, <<".*">>, <<".*">>, <<"test">>) || V <- ["NAME", "NAME-other"]]
                 end || N <- lists:seq(0, %d)].""".formatted(USERS - 1));
    }

    String settings(int user) {
        return """
                spring.rabbitmq:
                  host: 127.0.0.1
                  virtual-host: %s
                  username: %s
                  password: secret-%d
                """.formatted(name, user(user), user);
    }

    String user(int number) {
        return name + "-" + number;
    }

    /** The user of each open connection. */
    List<String> connectedUsers() {
        return run("list_connections", "--silent", "user")
                .lines()
                .filter(user -> user.startsWith(name))
                .toList();
    }

    void revokeBelow(int user) {
        eval(deletionOfUsersBelow(user) + ".");
    }

    private static String deletionOfUsersBelow(int user) {
        return """
                [catch rabbit_auth_backend_internal:delete_user(
                    list_to_binary("NAME-" ++ integer_to_list(N)), <<"test">>) || N <- lists:seq(0, %d)]""".formatted(user - 1);
    }

    @Override
    public void close() {
        eval("[rabbit_vhost:delete(list_to_binary(V), <<\"test\">>) || V <- [\"NAME\", \"NAME-other\"]], "
                + deletionOfUsersBelow(USERS) + ".");
    }

    private void eval(String erlang) {
        run("eval", erlang.replace("NAME", name));
    }

    private static String run(String... arguments) {
        ProcessBuilder command = new ProcessBuilder("rabbitmqctl").redirectErrorStream(true);
        command.command().addAll(List.of(arguments));
        try {
            Process process = command.start();
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            assertThat(process.onExit().join().exitValue()).as(output).isZero();
            return output;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
