package dev.rcu.spring.reader;

import org.jspecify.annotations.Nullable;
import org.springframework.aop.TargetSource;
import org.springframework.aop.framework.autoproxy.AbstractAutoProxyCreator;
import org.springframework.aop.support.AopUtils;

/** Applies our advisor where the application has no auto-proxying. Spring's would wake everybody else's advisors too. */
public final class RcuReadProxyCreator extends AbstractAutoProxyCreator {

    private final transient RcuReadAdvisor advisor;

    public RcuReadProxyCreator(RcuReadAdvisor advisor, boolean proxyTargetClass) {
        this.advisor = advisor;
        setProxyTargetClass(proxyTargetClass);
        setOrder(HIGHEST_PRECEDENCE);
    }

    @Override
    protected Object @Nullable [] getAdvicesAndAdvisorsForBean(
            Class<?> type, String name, @Nullable TargetSource target) {
        return AopUtils.canApply(advisor.getPointcut(), type) ? new Object[] {advisor} : DO_NOT_PROXY;
    }
}
