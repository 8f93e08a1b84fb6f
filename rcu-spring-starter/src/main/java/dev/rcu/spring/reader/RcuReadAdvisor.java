package dev.rcu.spring.reader;

import dev.rcu.ReadSection;
import dev.rcu.spring.RcuRead;
import dev.rcu.spring.generation.ThreadViews;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import org.aopalliance.intercept.MethodInterceptor;
import org.springframework.aop.support.AopUtils;
import org.springframework.aop.support.StaticMethodMatcherPointcutAdvisor;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Applies {@link RcuRead}, outside other advice, so that a transaction begins and ends on one generation. */
public final class RcuReadAdvisor extends StaticMethodMatcherPointcutAdvisor {

    public RcuReadAdvisor(ThreadViews views) {
        MethodInterceptor inSection = invocation -> {
            try (ReadSection section = views.read()) {
                return invocation.proceed();
            }
        };
        setAdvice(inSection);
        setOrder(Ordered.HIGHEST_PRECEDENCE + 2);
        setClassFilter(RcuReadAdvisor::isCandidate);
    }

    private static boolean isCandidate(Class<?> type) {
        if (type.getName().startsWith("org.springframework.")
                || !AnnotationUtils.isCandidateClass(type, RcuRead.class)) {
            return false;
        }
        ReflectionUtils.doWithMethods(type, RcuReadAdvisor::refuse, RcuReadAdvisor::isOutOfReach);
        return true;
    }

    private static boolean isOutOfReach(Method method) {
        return (method.getModifiers() & (Modifier.PRIVATE | Modifier.FINAL | Modifier.STATIC)) != 0
                && method.isAnnotationPresent(RcuRead.class);
    }

    private static void refuse(Method method) {
        throw new IllegalStateException(
                "@RcuRead cannot apply to " + ClassUtils.getQualifiedMethodName(method)
                        + "(), which is private, final or static. Remove that modifier, or open the section with RcuConfig.read().");
    }

    @Override
    public boolean matches(Method method, Class<?> targetClass) {
        return AnnotatedElementUtils.hasAnnotation(targetClass, RcuRead.class)
                || AnnotatedElementUtils.hasAnnotation(
                        AopUtils.getMostSpecificMethod(method, targetClass), RcuRead.class);
    }
}
