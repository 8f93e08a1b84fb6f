package dev.rcu.spring.integration.r2dbc;

import dev.rcu.spring.graph.Adapter;
import java.util.List;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;

/** Boot's {@code DatabaseClient} has a name that nobody would guess. */
public final class DatabaseClientName implements Adapter {

    private static final String BOOTS = "r2dbcDatabaseClient";

    @Override
    public List<String> meantBy(String name, DefaultListableBeanFactory beanFactory) {
        return name.equals("databaseClient")
                        && !beanFactory.containsBean(name)
                        && beanFactory.containsBeanDefinition(BOOTS)
                ? List.of(BOOTS)
                : List.of();
    }
}
