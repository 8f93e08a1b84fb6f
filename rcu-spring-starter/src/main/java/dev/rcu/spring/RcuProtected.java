package dev.rcu.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Has a bean rebuilt when a reload changes a property or a protected bean that it was built from. The replaced instance
 * is closed after its last reader.
 *
 * <p>Use it on a component, a {@code @ConfigurationProperties} type or a {@code @Bean} method, and inject the bean as
 * usual: a proxy sends each call to the caller's generation. A type that cannot be proxied, such as a record, is
 * injected as {@link RcuHolder}.
 */
@Target({ElementType.TYPE, ElementType.METHOD})
@Retention(RetentionPolicy.RUNTIME)
@Documented
public @interface RcuProtected {}
