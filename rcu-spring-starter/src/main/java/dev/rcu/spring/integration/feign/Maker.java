package dev.rcu.spring.integration.feign;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.build.Builder;
import dev.rcu.spring.build.Urls;
import java.util.Objects;
import java.util.function.Supplier;
import org.springframework.beans.factory.config.EmbeddedValueResolver;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.cloud.openfeign.FeignClient;
import org.springframework.cloud.openfeign.FeignClientFactoryBean;
import org.springframework.cloud.openfeign.FeignClientProperties;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.StringUtils;

/** Makes an instance of one Feign client from the configuration that the calling thread sees. */
final class Maker implements Supplier<Object> {

    static final String SETTINGS = "spring.cloud.openfeign.client";

    private final Declaration client;
    private final ConfigurableApplicationContext context;

    /** What the application has started with is not judged. */
    private volatile boolean startedMalformed;

    Maker(Declaration client, ConfigurableApplicationContext context) {
        this.client = client;
        this.context = context;
    }

    @Override
    public Object get() {
        Builder builder = context.getBean(Builder.class);
        FeignClient annotation = client.annotation();
        String url = StringUtils.trimTrailingCharacter(resolve(annotation.url()), '/');
        FeignClientProperties settings = settings();
        checkUrl(url, settings, builder.generations().views().visibleNumber() == 1);

        OwnContext own = new OwnContext(context);
        builder.whenClosed(own::destroy);
        DefaultListableBeanFactory beans = new DefaultListableBeanFactory(context.getBeanFactory());
        beans.registerSingleton("feignContext", own);

        FeignClientFactoryBean factory = new FeignClientFactoryBean();
        factory.setApplicationContext(context);
        factory.setBeanFactory(beans);
        factory.setType(client.type());
        factory.setName(client.name());
        factory.setContextId(client.contextId());
        factory.setUrl(url);
        factory.setPath(resolve(annotation.path()));
        factory.setDismiss404(annotation.dismiss404());
        factory.setFallback(annotation.fallback());
        factory.setFallbackFactory(annotation.fallbackFactory());
        Object instance = requireNonNull(factory.getObject());
        own.noteInputs(client);
        return instance;
    }

    private String resolve(String text) {
        return Objects.toString(new EmbeddedValueResolver(context.getBeanFactory()).resolveStringValue(text), "");
    }

    /** The factory bean only fetches them. On record as an input, they are a fresh copy in each later build. */
    private FeignClientProperties settings() {
        for (String name : context.getBeanNamesForType(FeignClientProperties.class)) {
            context.getBeanFactory().registerDependentBean(name, client.bean());
        }
        return context.getBean(FeignClientProperties.class);
    }

    private void checkUrl(String annotated, FeignClientProperties settings, boolean first) {
        FeignClientProperties.FeignClientConfiguration own =
                settings.getConfig().get(client.contextId());
        String url = annotated.isEmpty() && own != null ? own.getUrl() : annotated;
        // Without one, the load balancer chooses. Feign adds a missing scheme.
        boolean malformed = StringUtils.hasText(url) && !Urls.isWellFormed(url.contains("://") ? url : "http://" + url);
        if (first) {
            startedMalformed = malformed;
        } else if (malformed && !startedMalformed) {
            throw new IllegalArgumentException(Urls.MALFORMED);
        }
    }
}
