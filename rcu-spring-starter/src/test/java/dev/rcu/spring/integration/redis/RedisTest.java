package dev.rcu.spring.integration.redis;

import static dev.rcu.spring.App.PATIENCE;
import static dev.rcu.spring.App.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Load;
import dev.rcu.spring.NewThreads;
import dev.rcu.spring.RedisUsers;
import io.lettuce.core.AclSetuserArgs;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Primary;
import org.springframework.data.redis.connection.ReactiveRedisConnectionFactory;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.core.Cursor;
import org.springframework.data.redis.core.ReactiveStringRedisTemplate;
import org.springframework.data.redis.core.ScanOptions;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.data.redis.listener.ChannelTopic;
import org.springframework.data.redis.listener.PatternTopic;
import org.springframework.data.redis.listener.ReactiveRedisMessageListenerContainer;
import org.springframework.data.redis.listener.RedisMessageListenerContainer;
import org.springframework.data.redis.listener.Topic;

/** {@code rcu.protect=redisConnectionFactory}, against a server with ACL users. */
@Tag("services")
class RedisTest extends AppTest {

    private final RedisUsers users = new RedisUsers();
    private final String channel = "rcu-" + UUID.randomUUID();

    @AfterEach
    void removeUsers() {
        app.close();
        users.admin().del(channel);
        users.close();
    }

    private void start(Class<?>... beans) {
        app.with("redis")
                .yaml(users.create(0))
                .arguments("--rcu.protect=redisConnectionFactory")
                .start(beans);
    }

    private Set<String> listen(Topic topic) {
        Set<String> heard = ConcurrentHashMap.newKeySet();
        app.bean(RedisMessageListenerContainer.class)
                .addMessageListener((message, pattern) -> heard.add(new String(message.getBody(), UTF_8)), topic);
        return heard;
    }

    private Set<String> listenReactively() {
        Set<String> heard = ConcurrentHashMap.newKeySet();
        app.bean(ReactiveRedisMessageListenerContainer.class)
                .receiveLater(new ChannelTopic(channel))
                .block(PATIENCE)
                .subscribe(message -> heard.add(message.getMessage()), failure -> {});
        return heard;
    }

    private void assertLeft(int version) {
        app.awaitDrained();
        eventually(() -> assertThat(users.connectionsOf(version)).isEmpty());
    }

    @Test
    void twentyRotationsUnderLoadLoseNoCommandOrMessageAndLeaveNothing() {
        NewThreads threads = new NewThreads();
        app.web();
        start(Subscribers.class);
        List<Set<String>> subscribers =
                List.of(listen(new ChannelTopic(channel)), listen(new PatternTopic(channel + "*")), listenReactively());
        StringRedisTemplate redis = app.bean(StringRedisTemplate.class);
        ReactiveStringRedisTemplate reactive = app.bean(ReactiveStringRedisTemplate.class);
        AtomicInteger sent = new AtomicInteger();
        try (Load load = new Load(2, () -> {
            redis.convertAndSend(channel, String.valueOf(sent.incrementAndGet()));
            reactive.opsForValue().increment(channel).block(PATIENCE);
        })) {
            for (int version = 1; version <= 20; version++) {
                load.awaitMore(20);
                app.applyFully(users.create(version));
                assertLeft(version - 1);
                users.revoke(version - 1);
            }
            load.awaitMore(20);
        }

        assertThat(redis.opsForValue().getAndDelete(channel)).isEqualTo(sent.toString());
        subscribers.forEach(heard -> eventually(() -> assertThat(heard.size()).isEqualTo(sent.get())));
        assertThat(app.get("/actuator/health/redis").at("/status")).isEqualTo("UP");
        assertThat(users.admin().publish(channel, "once to each")).isEqualTo(3);
        // Each set of Lettuce's resources has one timer.
        eventually(() -> assertThat(threads.names())
                .filteredOn(name -> name.matches("(lettuce-timer|rcu-redis).*"))
                .hasSizeLessThanOrEqualTo(1));

        Set<String> late = listenReactively();
        redis.convertAndSend(channel, "late");
        eventually(() -> assertThat(late).contains("late"));
        app.close();
        eventually(() -> assertThat(users.connectionsOf(20)).isEmpty());
        eventually(() -> assertThat(threads.names()).noneMatch(name -> name.matches("(lettuce|rcu-redis).*")));
    }

    @Test
    void aWrongPasswordOrAUserWithoutTheChannelsIsRejected() {
        app.everything();
        start(Subscribers.class);
        Set<String> heard = listen(new ChannelTopic(channel));

        assertThat(app.reload(users.create(1).replace("secret-1", "swordfish")).toString())
                .contains("rejected", "WRONGPASS")
                .doesNotContain("swordfish");
        assertThat(app.reload(users.create(2, new AclSetuserArgs().allCommands().resetChannels()))
                        .toString())
                .contains("rejected", "NOPERM");

        assertLeft(2);
        app.bean(StringRedisTemplate.class).convertAndSend(channel, "still");
        eventually(() -> assertThat(heard).contains("still"));
    }

    @Test
    void aBorrowedConnectionKeepsItsFactoryOpenAndALateSubscriberMovesToo() {
        app.everything();
        start();
        RedisConnectionFactory factory = app.bean(RedisConnectionFactory.class);
        Set<String> heard = ConcurrentHashMap.newKeySet();
        try (RedisConnection subscriber = factory.getConnection()) {
            try (RedisConnection borrowed = factory.getConnection()) {
                app.apply(users.create(1));
                subscriber.subscribe(
                        (message, pattern) -> heard.add(new String(message.getBody(), UTF_8)), channel.getBytes(UTF_8));
                eventually(() -> assertThat(users.connectionsOf(1)).anyMatch(line -> line.contains(" sub=1 ")));
                App.forAWhile(() -> assertThat(borrowed.ping()).isEqualTo("PONG"));
            }
            assertLeft(0);

            subscriber.getSubscription().subscribe((channel + "2").getBytes(UTF_8));
            users.admin().publish(channel, "one");
            users.admin().publish(channel + "2", "two");
            eventually(() -> assertThat(heard).containsOnly("one", "two"));
        }
    }

    @Test
    void aConnectionThatIsDroppedUnclosedDoesNotKeepItsFactoryForGood() {
        app.everything();
        start();
        app.bean(RedisConnectionFactory.class).getConnection().ping();
        app.bean(ReactiveRedisConnectionFactory.class)
                .getReactiveConnection()
                .ping()
                .block(PATIENCE);

        app.apply(users.create(1));

        eventually(() -> {
            System.gc();
            assertThat(users.connectionsOf(0)).isEmpty();
        });
    }

    @Test
    void aCursorKeepsItsFactoryOpenUntilItIsClosed() {
        app.everything();
        start();
        StringRedisTemplate redis = app.bean(StringRedisTemplate.class);
        redis.opsForSet().add(channel, "member");
        ScanOptions all = ScanOptions.NONE;
        Cursor<String> members = redis.opsForSet().scan(channel, all);
        List<Cursor<?>> others = List.of(
                redis.scan(ScanOptions.scanOptions().match(channel).build()),
                redis.opsForHash().scan(channel + "-none", all),
                redis.opsForZSet().scan(channel + "-none", all),
                redis.executeWithStickyConnection(
                        connection -> connection.keyCommands().scan(all)));

        app.apply(users.create(1));
        others.forEach(cursor -> cursor.stream().close());
        App.forAWhile(() -> assertThat(users.connectionsOf(0)).isNotEmpty());
        assertThat(members.next()).isEqualTo("member");
        members.close();

        assertLeft(0);
        // Asked last, so that it was not the garbage collector that gave them back.
        assertThat(others).allMatch(Cursor::isClosed);
        assertThat(members.isClosed()).isTrue();
    }

    @Test
    void aFactoryThatIsDeclaredAsTheInterfaceServesAContainer() {
        app.everything();
        start(OwnFactory.class, Subscribers.class);
        Set<String> heard = listen(new ChannelTopic(channel));

        app.apply(users.create(1));
        assertLeft(0);

        users.admin().publish(channel, "after");
        eventually(() -> assertThat(heard).contains("after"));
    }

    @Configuration(proxyBeanMethods = false)
    static class OwnFactory {
        @Bean
        RedisConnectionFactory redisConnectionFactory(
                @Value("${spring.data.redis.username}") String user,
                @Value("${spring.data.redis.password}") String password) {
            RedisStandaloneConfiguration server = new RedisStandaloneConfiguration("127.0.0.1");
            server.setUsername(user);
            server.setPassword(password);
            return new LettuceConnectionFactory(server);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Subscribers {
        @Bean
        @Primary
        RedisMessageListenerContainer container(RedisConnectionFactory factory) {
            RedisMessageListenerContainer container = new RedisMessageListenerContainer();
            container.setConnectionFactory(factory);
            container.setTaskExecutor(Runnable::run);
            return container;
        }

        @Bean
        ReactiveRedisMessageListenerContainer reactiveContainer(RedisConnectionFactory factory) {
            return new ReactiveRedisMessageListenerContainer((ReactiveRedisConnectionFactory) factory);
        }
    }
}
