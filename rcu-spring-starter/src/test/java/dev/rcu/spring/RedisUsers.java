package dev.rcu.spring;

import io.lettuce.core.AclSetuserArgs;
import io.lettuce.core.RedisClient;
import io.lettuce.core.api.sync.RedisCommands;
import java.util.ArrayList;
import java.util.List;

/** Users on the local Redis server, which are removed again on closing. */
public final class RedisUsers implements AutoCloseable {

    private final RedisClient client = RedisClient.create("redis://127.0.0.1");
    private final RedisCommands<String, String> admin = client.connect().sync();
    private final String prefix = "rcu_" + ProcessHandle.current().pid() + "_";
    private final List<String> users = new ArrayList<>();

    public RedisCommands<String, String> admin() {
        return admin;
    }

    /** Makes a user who may do anything, and returns the settings to log in with. */
    public String create(int version) {
        return create(version, new AclSetuserArgs().allCommands().allKeys().allChannels());
    }

    public String create(int version, AclSetuserArgs rights) {
        String user = name(version);
        admin.aclSetuser(user, rights.on().addPassword("secret-" + version));
        users.add(user);
        return "spring.data.redis: {host: 127.0.0.1, username: %s, password: secret-%d}%n".formatted(user, version);
    }

    public String name(int version) {
        return prefix + version;
    }

    public List<String> connectionsOf(int version) {
        return admin.clientList()
                .lines()
                .filter(line -> line.contains(" user=" + name(version) + " "))
                .toList();
    }

    /** Also cuts any connection that the user still has. */
    public void revoke(int version) {
        admin.aclDeluser(name(version));
    }

    @Override
    public void close() {
        users.forEach(admin::aclDeluser);
        client.shutdown();
    }
}
