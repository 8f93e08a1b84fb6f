package probe;

import java.io.File;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionEvaluationReport;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.util.ClassUtils;

/**
 * Starts an application and writes down what it consists of, a fact a line. The arguments are the file to write and the
 * name of a class in {@link Stacks}. The starter may be absent, so this reaches it by reflection.
 */
public final class Inventory {

    /** Several of the watcher's quiet periods. A watcher that rightly does nothing gives no sign to wait for. */
    private static final Duration WATCHED = Duration.ofSeconds(2);

    /** These differ between any two processes. */
    private static final Set<String> OF_THE_PROCESS = Set.of(
            "PID",
            "spring.application.pid",
            "java.class.path",
            "sun.java.command",
            "local.server.port",
            "local.management.port",
            "catalina.base",
            "catalina.home");

    private static final Pattern SERIAL_NUMBER = Pattern.compile("(?<=\\$\\$SpringCGLIB|\\$\\$Lambda)[$/].*");

    private final ConfigurableApplicationContext context;
    private final List<String> facts = new ArrayList<>();

    private Inventory(ConfigurableApplicationContext context) {
        this.context = context;
    }

    @EnableAutoConfiguration
    static class Application {}

    public static void main(String[] args) throws Exception {
        Class<?> stack = Class.forName("probe.Stacks$" + args[1]);
        try (ConfigurableApplicationContext context = new SpringApplication(Application.class, stack).run()) {
            Files.write(Path.of(args[0]), new Inventory(context).take());
        }
    }

    private List<String> take() throws Exception {
        boolean starter = context.containsBean("rcuConfig");
        jars();
        beans();
        conditions();
        reactor();
        properties("started");
        if (starter) {
            Thread.sleep(WATCHED.toMillis());
        }
        properties("watched");
        if (starter) {
            reload();
        }
        properties("reloaded");
        return facts;
    }

    private void jars() {
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
            facts.add("jar " + Path.of(entry).getFileName());
        }
    }

    private void beans() {
        ConfigurableListableBeanFactory beans = context.getBeanFactory();
        beans.getBeanNamesIterator()
                .forEachRemaining(name -> facts.add("bean " + name + " " + describe(beans.getType(name))));
    }

    /** A proxy still shows as one, but without the number that the JVM gave it. */
    private static String describe(Class<?> type) {
        if (type == null) {
            return "of no known type";
        }
        return Proxy.isProxyClass(type)
                ? "proxy for " + ClassUtils.classNamesToString(type.getInterfaces())
                : SERIAL_NUMBER.matcher(type.getName()).replaceFirst("");
    }

    private void conditions() {
        ConditionEvaluationReport report = ConditionEvaluationReport.get(context.getBeanFactory());
        report.getConditionAndOutcomesBySource()
                .forEach((source, outcomes) -> outcomes.forEach(each -> facts.add("condition %s %s %s"
                        .formatted(
                                source,
                                each.getCondition().getClass().getSimpleName(),
                                each.getOutcome().isMatch() ? "matches" : "fails"))));
        report.getUnconditionalClasses().forEach(source -> facts.add("condition " + source + " none"));
        report.getExclusions().forEach(source -> facts.add("condition " + source + " excluded"));
    }

    /** The hook is one for the whole JVM, and changes what every operator does with thread-locals. */
    private void reactor() throws ReflectiveOperationException {
        String hooks = "reactor.core.publisher.Hooks";
        if (ClassUtils.isPresent(hooks, null)) {
            facts.add("reactor propagates thread-locals: " + call(hooks, "isAutomaticContextPropagationEnabled", null));
        }
    }

    private void properties(String when) {
        ConfigurableEnvironment environment = context.getEnvironment();
        environment.getPropertySources().stream()
                .flatMap(source -> source instanceof EnumerablePropertySource<?> listed
                        ? Stream.of(listed.getPropertyNames())
                        : Stream.empty())
                .filter(key -> !OF_THE_PROCESS.contains(key))
                .forEach(key -> facts.add("property %s %s=%s".formatted(when, key, valueOf(key))));
        facts.add("profiles " + when + " " + List.of(environment.getActiveProfiles()));
    }

    private String valueOf(String key) {
        try {
            return String.valueOf(context.getEnvironment().getProperty(key)).replace("\n", "\\n");
        } catch (IllegalArgumentException unresolvable) {
            // An environment variable may hold what looks like a placeholder.
            return unresolvable.getClass().getName();
        }
    }

    private void reload() throws ReflectiveOperationException {
        Object result = call("dev.rcu.spring.RcuConfig", "reload", context.getBean("rcuConfig"));
        String type = "dev.rcu.spring.ReloadResult";
        facts.add(
                "reload %s, generation %s".formatted(call(type, "outcome", result), call(type, "generation", result)));
    }

    private static Object call(String type, String method, Object target) throws ReflectiveOperationException {
        return Class.forName(type).getMethod(method).invoke(target);
    }
}
