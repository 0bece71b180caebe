package io.github.xqrest.support;

import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.Tag;

/**
 * Leaves a test out of {@code mvn test -Pquick}. It marks tests that need PostgreSQL or another process, that generate
 * their cases or contend for locks, and those that take over a second, as a server of their own does. Each package keeps
 * some tests without it.
 */
@Tag("slow")
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
public @interface Slow {}
