package io.github.xqrest.autoconfigure;

import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.ConfigurationCondition;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.util.Assert;

/** Chooses the DataSource beans for the store and for the application, from their bean definitions alone. */
record DataSources(ConfigurableListableBeanFactory beans) {

    /** Returns the bean name for the store, or null if there is no DataSource or no clear choice among several. */
    @Nullable
    String ofStore() {
        List<String> marked = names().filter(this::isMarked).toList();
        Assert.state(
                marked.size() < 2,
                () -> "Only one DataSource can be marked with @XqrestDataSource, but these are: " + marked);
        return marked.isEmpty() ? ofApplication() : marked.get(0);
    }

    /** Returns the name of the only DataSource that is not marked for the store, or the primary of several, or else null. */
    @Nullable
    String ofApplication() {
        List<String> candidates = names().filter(name -> !isMarked(name) && !is(name, DataSources::isNoCandidate))
                .toList();
        return Stream.<Predicate<String>>of(
                        name -> true,
                        name -> is(name, BeanDefinition::isPrimary),
                        name -> !is(name, BeanDefinition::isFallback))
                .map(choice -> candidates.stream().filter(choice).toList())
                .filter(chosen -> chosen.size() == 1)
                .map(chosen -> chosen.get(0))
                .findFirst()
                .orElse(null);
    }

    /** Returns whether the application has several DataSources and none is chosen. SQL would then go to the store's database unnoticed. */
    boolean isAmbiguous() {
        return ofApplication() == null
                && names().filter(name -> !isMarked(name)).count() > 1;
    }

    private static boolean isNoCandidate(BeanDefinition definition) {
        return !definition.isAutowireCandidate()
                || (definition instanceof AbstractBeanDefinition known && !known.isDefaultCandidate());
    }

    private Stream<String> names() {
        return Stream.of(BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, DataSource.class, true, false));
    }

    private boolean isMarked(String name) {
        return beans.findAnnotationOnBean(name, XqrestDataSource.class, false) != null;
    }

    private boolean is(String name, Predicate<BeanDefinition> test) {
        return beans.containsBeanDefinition(name) && test.test(beans.getBeanDefinition(name));
    }

    static final class OnOneForTheStore implements ConfigurationCondition {
        @Override
        public ConfigurationPhase getConfigurationPhase() {
            return ConfigurationPhase.REGISTER_BEAN;
        }

        @Override
        public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
            return new DataSources(Objects.requireNonNull(context.getBeanFactory())).ofStore() != null;
        }
    }
}
