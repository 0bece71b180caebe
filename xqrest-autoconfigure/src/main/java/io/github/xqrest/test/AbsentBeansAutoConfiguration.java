package io.github.xqrest.test;

import io.github.xqrest.functions.BeanFunctions;
import io.github.xqrest.functions.XQueryFunction;
import java.util.List;
import java.util.Objects;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.annotation.AnnotatedBeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ClassPathScanningCandidateComponentProvider;
import org.springframework.util.ClassUtils;

/** Declares the functions of the beans that the slice leaves out, so that XQuery which names them still loads. */
@AutoConfiguration
final class AbsentBeansAutoConfiguration {

    @Bean
    BeanFunctions.MissingBeans xqrestAbsentBeans(ApplicationContext context) {
        ClassPathScanningCandidateComponentProvider scanner =
                new ClassPathScanningCandidateComponentProvider(false, context.getEnvironment()) {
                    @Override
                    protected boolean isCandidateComponent(AnnotatedBeanDefinition definition) {
                        return definition.getMetadata().isIndependent();
                    }
                };
        scanner.setResourceLoader(context);
        scanner.addIncludeFilter((reader, factory) ->
                reader.getAnnotationMetadata().hasAnnotatedMethods(XQueryFunction.class.getName()));
        BeanFactory beans = context.getAutowireCapableBeanFactory();
        List<Class<?>> types = (AutoConfigurationPackages.has(beans)
                        ? AutoConfigurationPackages.get(beans)
                        : List.<String>of())
                .stream()
                        .flatMap(name -> scanner.findCandidateComponents(name).stream())
                        .<Class<?>>map(found -> ClassUtils.resolveClassName(
                                Objects.requireNonNull(found.getBeanClassName()), context.getClassLoader()))
                        .toList();
        return new BeanFunctions.MissingBeans(
                types, "@XqrestTest leaves services out. Bring it in with @Import or @MockitoBean.");
    }
}
