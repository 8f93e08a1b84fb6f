package dev.rcu.spring.integration.jdbc;

import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.pool.HikariPool;
import dev.rcu.spring.build.Builder;
import dev.rcu.spring.build.Preparer;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;
import org.springframework.util.ReflectionUtils;

/**
 * Keeps a pool's MBeans with the live pool. Hikari registers and removes them by the pool's name, so any pool of that name
 * would take them away as it closed. Only the live one is therefore left with {@code registerMbeans} on.
 */
public final class HikariMBeans implements Preparer, Ordered {

    // A running pool refuses the setter, and has no public way to register later.
    private static final @Nullable Field ENABLED =
            ReflectionUtils.findField(HikariDataSource.class, "isRegisterMbeans");
    private static final @Nullable Method HANDLE =
            ReflectionUtils.findMethod(HikariPool.class, "handleMBeans", HikariPool.class, boolean.class);

    private final Builder builder;

    public HikariMBeans(Builder builder) {
        this.builder = builder;
    }

    @Override
    public void prepare(String beanName, Object previous, Object next) {
        Pools.pairs(HikariDataSource.class, previous, next).forEach(pair -> handOver(pair.previous(), pair.next()));
    }

    private void handOver(HikariDataSource old, HikariDataSource pool) {
        if (pool.isRegisterMbeans() && !builder.generations().lives().isAnotherBean(pool)) {
            if (!(old.isRegisterMbeans() && Objects.equals(old.getPoolName(), pool.getPoolName()))) {
                // It may have started in its constructor.
                register(pool, false);
            }
            enable(pool, false);
            builder.whenLive(() -> {
                register(old, false);
                enable(old, false);
                enable(pool, true);
                register(pool, true);
            });
        }
    }

    private static void enable(HikariDataSource pool, boolean enabled) {
        ReflectionUtils.setField(accessible(ENABLED), pool, enabled);
    }

    private static void register(HikariDataSource pool, boolean registered) {
        if (pool.getHikariPoolMXBean() instanceof HikariPool running) {
            ReflectionUtils.invokeMethod(accessible(HANDLE), running, running, registered);
        }
    }

    private static <T extends AccessibleObject> T accessible(@Nullable T member) {
        if (member == null || !member.trySetAccessible()) {
            throw new IllegalStateException(
                    "this version of Hikari cannot hand its MBeans to another pool; switch register-mbeans off");
        }
        return member;
    }

    /** After {@link HikariMeters}, which reads the flag, and before {@link ConnectionCheck} starts the pool. */
    @Override
    public int getOrder() {
        return 1;
    }
}
