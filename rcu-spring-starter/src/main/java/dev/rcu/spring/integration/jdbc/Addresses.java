package dev.rcu.spring.integration.jdbc;

import dev.rcu.spring.proxy.Proxies;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/** Where a {@code DataSource} leads: server, database and schema, without credentials or tuning. Never to be shown. */
public final class Addresses {

    /** Pools and drivers share no type for these. */
    private static final List<String> GETTERS = List.of(
            "getJdbcUrl",
            "getUrl",
            "getURL",
            "getServerName",
            "getPortNumber",
            "getDatabaseName",
            "getCatalog",
            "getSchema",
            "getDataSourceProperties");

    private static final Pattern PLACE = Pattern.compile(
            "(?i)(url|(current_?)?schema|(database|db|server|instance)(name)?|host|port(number)?)=.*|.*search_?path.*");

    /** As in {@code //user:password@host}, and Oracle's {@code thin:user/password@host}. */
    private static final Pattern LOGIN = Pattern.compile("(?<=//|:thin:|:oci:)[^?;]*@");

    private Addresses() {}

    public static Set<String> of(DataSource outermost) {
        return Pools.LAYERS.within(outermost).values().stream()
                .filter(layer -> !Proxies.isProxy(layer))
                .map(layer -> GETTERS.stream()
                        .flatMap(getter -> placesIn(ask(layer, getter)))
                        .collect(Collectors.joining(" ")))
                .filter(address -> !address.isEmpty())
                .collect(Collectors.toSet());
    }

    private static Stream<String> placesIn(@Nullable Object setting) {
        if (setting instanceof Map<?, ?> properties) {
            return properties.entrySet().stream()
                    .map(entry -> entry.getKey() + "=" + entry.getValue())
                    .filter(PLACE.asMatchPredicate())
                    .map(Addresses::placeOf)
                    .sorted();
        }
        return Stream.ofNullable(setting).map(value -> placeOf(value.toString()));
    }

    static String placeOf(String url) {
        List<String> parts = List.of(LOGIN.matcher(url).replaceFirst("").split("[?&;]", -1));
        return parts.get(0)
                + parts.stream()
                        .skip(1)
                        .filter(PLACE.asMatchPredicate())
                        .sorted()
                        .toList();
    }

    private static @Nullable Object ask(DataSource layer, String getter) {
        try {
            Method method = ReflectionUtils.findMethod(layer.getClass(), getter);
            return method != null && method.trySetAccessible() ? method.invoke(layer) : null;
        } catch (ReflectiveOperationException unsupported) {
            return null;
        }
    }
}
