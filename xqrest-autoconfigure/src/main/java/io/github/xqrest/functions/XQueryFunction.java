package io.github.xqrest.functions;

import io.github.xqrest.engine.Namespaces;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Makes a method of a Spring bean callable from XQuery. The call goes through the bean's proxy, and joins the request's
 * transaction. With the defaults, {@code priceOf(String sku)} is {@code bean:price-of($sku)}.
 */
@Documented
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
public @interface XQueryFunction {
    /** The function's local name. By default it is the method's name, with hyphens. */
    String name() default "";

    /** The function's namespace. The default one has the predeclared prefix {@code bean}. */
    String namespace() default Namespaces.BEANS;

    /** Whether the result depends on the arguments alone. Saxon may then skip, repeat or reorder calls. */
    boolean pure() default false;
}
