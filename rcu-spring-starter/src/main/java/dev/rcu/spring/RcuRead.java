package dev.rcu.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Runs a bean's method, or all its methods, in one {@linkplain RcuConfig#read() read section}. Like other Spring advice
 * it applies to calls from outside the bean, and it ends when the method returns.
 */
@Target({ElementType.TYPE, ElementType.METHOD})
@Retention(RetentionPolicy.RUNTIME)
@Documented
public @interface RcuRead {}
