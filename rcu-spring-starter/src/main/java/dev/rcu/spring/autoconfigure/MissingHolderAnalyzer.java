package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.RcuHolder;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.NoSuchBeanDefinitionException;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.core.Ordered;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.Order;

/** Boot would advise declaring an {@link RcuHolder} bean, when what is missing is the annotation. */
@Order(Ordered.HIGHEST_PRECEDENCE)
final class MissingHolderAnalyzer extends AbstractFailureAnalyzer<NoSuchBeanDefinitionException> {

    @Override
    protected @Nullable FailureAnalysis analyze(Throwable failure, NoSuchBeanDefinitionException missing) {
        ResolvableType wanted = missing.getResolvableType();
        if (wanted == null || wanted.resolve() != RcuHolder.class || missing.getNumberOfBeansFound() > 0) {
            return null;
        }
        String type = wanted.getGeneric().toClass().getSimpleName();
        return new FailureAnalysis(
                "A bean asks for RcuHolder<%s>, but no protected bean has that type.".formatted(type),
                "Make %s a bean and mark it @RcuProtected, or name it in rcu.protect.".formatted(type),
                missing);
    }
}
