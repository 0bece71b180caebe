package io.github.xqrest.jobs.queue;

import io.github.xqrest.exchange.User;
import io.github.xqrest.work.UnitOfWork;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.security.concurrent.DelegatingSecurityContextRunnable;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextImpl;
import org.springframework.util.ClassUtils;

/**
 * What a job takes over from the unit of work that has started it, so that it may do no more than that could.
 *
 * @param security runs a step with the starter's context of Spring Security
 */
record Starter(@Nullable User user, @Nullable Supplier<RuntimeException> writeRefusal, Executor security) {
    /** Stands for the application itself, which starts the scheduled functions. */
    static final Starter APPLICATION = new Starter(null, null, Runnable::run);

    private static final boolean SPRING_SECURITY = ClassUtils.isPresent(
            "org.springframework.security.core.context.SecurityContextHolder", Starter.class.getClassLoader());

    static Starter of(UnitOfWork work) {
        User user = User.ofIfAny(work);
        return new Starter(
                user == null ? null : user.detached(),
                work.writeRefusal(),
                SPRING_SECURITY ? SpringSecurity.current() : Runnable::run);
    }

    /** Is loaded only where Spring Security is present. */
    private static final class SpringSecurity {
        static Executor current() {
            // A logout clears the original context.
            SecurityContext copy = new SecurityContextImpl();
            copy.setAuthentication(SecurityContextHolder.getContext().getAuthentication());
            return step -> new DelegatingSecurityContextRunnable(step, copy).run();
        }
    }
}
