package dev.rcu.spring.source;

import java.io.IOException;
import java.lang.reflect.Field;
import java.util.function.Consumer;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.core.io.support.ResourcePatternResolver;
import org.springframework.util.ReflectionUtils;

/**
 * Hears the patterns that a context resolves. Spring has no extension point for that: a protocol resolver is told only
 * the folder that a pattern starts in, and only until that is cached. So this takes the resolver's place in its field.
 */
final class PatternTap extends PathMatchingResourcePatternResolver {

    private static final Log log = LogFactory.getLog(PatternTap.class);

    private final ResourcePatternResolver resolver;
    private final Consumer<String> onPattern;

    private PatternTap(ResourcePatternResolver resolver, Consumer<String> onPattern) {
        super(resolver);
        this.resolver = resolver;
        this.onPattern = onPattern;
    }

    static void install(ApplicationContext context, Consumer<String> onPattern) {
        // A loader that the context was given, as by DevTools, is asked instead of the context's own resolver.
        if (!insert(context, "resourceLoader", onPattern) && !insert(context, "resourcePatternResolver", onPattern)) {
            log.warn("This context resolves patterns in a way that the RCU starter does not know, so files behind a "
                    + "wildcard are not followed; name each file instead");
        }
    }

    private static boolean insert(ApplicationContext context, String name, Consumer<String> onPattern) {
        Field field = ReflectionUtils.findField(context.getClass(), name);
        if (field == null || !field.getType().isAssignableFrom(PatternTap.class)) {
            return false;
        }
        ReflectionUtils.makeAccessible(field);
        if (ReflectionUtils.getField(field, context) instanceof ResourcePatternResolver resolver) {
            ReflectionUtils.setField(field, context, new PatternTap(resolver, onPattern));
            return true;
        }
        return false;
    }

    @Override
    public Resource[] getResources(String pattern) throws IOException {
        onPattern.accept(pattern);
        return resolver.getResources(pattern);
    }

    @Override
    public void clearCache() {
        if (resolver instanceof PathMatchingResourcePatternResolver caching) {
            caching.clearCache();
        }
    }
}
