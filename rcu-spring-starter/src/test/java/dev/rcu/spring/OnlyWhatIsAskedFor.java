package dev.rcu.spring;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.springframework.boot.autoconfigure.AutoConfigurationImportFilter;
import org.springframework.boot.autoconfigure.AutoConfigurationMetadata;
import org.springframework.context.EnvironmentAware;
import org.springframework.core.env.Environment;

/** The tests share one class path, and an application on it should not get every library's auto-configuration. */
public final class OnlyWhatIsAskedFor implements AutoConfigurationImportFilter, EnvironmentAware {

    static final String PROPERTY = "test.libraries";

    private static final Map<String, Pattern> LIBRARIES = Map.ofEntries(
            library("security", "\\.security\\."),
            library("oauth2", "\\.oauth2\\.|RcuJwt"),
            library("rabbit", "\\.(amqp|rabbitmq)\\.|RcuRabbit"),
            library("kafka", "\\.kafka\\.|Kafka"),
            library("redis", "\\.redis\\.|Redis"),
            library("r2dbc", "\\.r2dbc\\.|R2dbc"),
            library("mail", "\\.mail\\.|RcuMail"),
            library("feign", "\\.openfeign\\.|RcuFeign"),
            library("gateway", "\\.gateway\\.|RcuGateway"),
            library("bus", "\\.(integration|cloud\\.(bus|stream|function))\\.|RcuBus"),
            library("server", "\\.cloud\\.config\\.server\\."),
            library("vault", "\\.vault\\.|RcuVault"),
            library("consul", "\\.consul\\."),
            library("cloud", "\\.cloud\\.|RcuCloud"));

    private Environment environment;

    private static Map.Entry<String, Pattern> library(String name, String autoConfigurations) {
        return Map.entry(name, Pattern.compile(autoConfigurations));
    }

    @Override
    public void setEnvironment(Environment environment) {
        this.environment = environment;
    }

    @Override
    public boolean[] match(String[] candidates, AutoConfigurationMetadata metadata) {
        List<String> wanted = List.of(environment.getProperty(PROPERTY, "").split(","));
        boolean[] matches = new boolean[candidates.length];
        for (int i = 0; i < candidates.length; i++) {
            String name = String.valueOf(candidates[i]);
            matches[i] = LIBRARIES.entrySet().stream()
                    .noneMatch(library -> !wanted.contains(library.getKey())
                            && library.getValue().matcher(name).find());
        }
        return matches;
    }
}
