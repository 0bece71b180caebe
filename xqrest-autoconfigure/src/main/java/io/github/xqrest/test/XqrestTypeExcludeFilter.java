package io.github.xqrest.test;

import jakarta.servlet.Filter;
import java.util.Set;
import net.sf.saxon.lib.ExtensionFunctionDefinition;
import org.springframework.boot.test.context.filter.annotation.StandardAnnotationCustomizableTypeExcludeFilter;
import org.springframework.http.converter.HttpMessageConverter;
import org.springframework.web.bind.annotation.ControllerAdvice;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** Includes only the application's components that change how an XQuery route answers. */
final class XqrestTypeExcludeFilter extends StandardAnnotationCustomizableTypeExcludeFilter<XqrestTest> {
    XqrestTypeExcludeFilter(Class<?> testClass) {
        super(testClass);
    }

    @Override
    protected Set<Class<?>> getKnownIncludes() {
        return Set.of(
                ControllerAdvice.class,
                WebMvcConfigurer.class,
                HandlerInterceptor.class,
                HttpMessageConverter.class,
                Filter.class,
                ExtensionFunctionDefinition.class);
    }
}
