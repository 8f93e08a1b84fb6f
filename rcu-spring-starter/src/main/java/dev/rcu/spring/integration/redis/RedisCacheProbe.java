package dev.rcu.spring.integration.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rcu.spring.callback.CacheProbe;
import java.lang.reflect.Method;
import java.util.UUID;
import org.springframework.cache.Cache;
import org.springframework.data.redis.cache.RedisCacheWriter;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Spring empties a cache with {@code KEYS} unless it is told otherwise, and many users may not run that. */
public final class RedisCacheProbe implements CacheProbe {

    @Override
    public void rehearseEmptying(Cache cache) {
        if (cache.getNativeCache() instanceof RedisCacheWriter writer) {
            // Since Spring Data 4, clean() does not wait for the server's answer.
            String name = ClassUtils.hasMethod(RedisCacheWriter.class, "invalidate", String.class, byte[].class)
                    ? "invalidate"
                    : "clean";
            Method removal = ClassUtils.getMethod(RedisCacheWriter.class, name, String.class, byte[].class);
            byte[] noKey = ("rcu-check-" + UUID.randomUUID()).getBytes(UTF_8);
            ReflectionUtils.invokeMethod(removal, writer, cache.getName(), noKey);
        }
    }

    @Override
    public String remedy() {
        return "if the Redis user may not run KEYS, give the cache writer BatchStrategies.scan";
    }
}
