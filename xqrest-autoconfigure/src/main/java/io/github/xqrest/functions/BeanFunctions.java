package io.github.xqrest.functions;

import static java.util.stream.Collectors.joining;

import io.github.xqrest.content.JavaValues;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.transaction.NoTransactions;
import io.github.xqrest.transaction.Transactions;
import io.github.xqrest.work.UnitOfWork;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NameChecker;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.MethodIntrospector;
import org.springframework.core.MethodParameter;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Finds the {@link XQueryFunction} methods of the application's beans. The beans themselves are fetched at the first call. */
public final class BeanFunctions {
    /** Most beans come from these packages, and scanning their methods would slow start-up. */
    private static final Pattern FRAMEWORK =
            Pattern.compile("(org\\.springframework\\.(boot|context|http|jdbc|security|web)|io\\.micrometer)\\.");

    private BeanFunctions() {}

    /** Throws IllegalStateException for a method whose types XQuery cannot supply or use. */
    public static List<Library> find(ConfigurableListableBeanFactory beans, Transactions transactions, Xml xml) {
        List<Library> libraries = new ArrayList<>();
        for (String beanName : beans.getBeanNamesForType(Object.class, true, false)) {
            Class<?> type = beans.getType(beanName, false);
            if (type != null
                    && !ScopedProxyUtils.isScopedTarget(beanName)
                    && !FRAMEWORK.matcher(type.getName()).lookingAt()
                    && AnnotationUtils.isCandidateClass(type, XQueryFunction.class)) {
                annotatedMethods(type)
                        .forEach((method, annotation) -> libraries.add(
                                library(method, annotation, () -> beans.getBean(beanName), transactions, xml)));
            }
        }
        beans.getBeanProvider(MissingBeans.class)
                .forEach(absent -> absent.types.forEach(type -> addAbsent(type, absent.remedy, libraries, xml)));
        return libraries;
    }

    /** Lists annotated classes that may have no bean, as in a test slice. Their functions then fail when called, and not at load. */
    public record MissingBeans(List<Class<?>> types, String remedy) {}

    private static void addAbsent(Class<?> type, String remedy, List<Library> libraries, Xml xml) {
        Supplier<Object> none = () -> {
            throw QueryException.of("xqrest:no-bean", "There is no bean of " + type.getName() + ". " + remedy);
        };
        annotatedMethods(type).forEach((method, annotation) -> {
            if (libraries.stream()
                    .noneMatch(known -> known.namespace().equals(annotation.namespace())
                            && known.definitions().get(0).name().equals(nameOf(method, annotation)))) {
                libraries.add(library(method, annotation, none, new NoTransactions(), xml));
            }
        });
    }

    private static Map<Method, XQueryFunction> annotatedMethods(Class<?> type) {
        return MethodIntrospector.selectMethods(
                ClassUtils.getUserClass(type), (MethodIntrospector.MetadataLookup<XQueryFunction>)
                        method -> AnnotatedElementUtils.findMergedAnnotation(method, XQueryFunction.class));
    }

    private static String nameOf(Method method, XQueryFunction annotation) {
        return annotation.name().isEmpty()
                ? method.getName().replaceAll("(?<=[a-z0-9])(?=[A-Z])", "-").toLowerCase(Locale.ROOT)
                : annotation.name();
    }

    private static Library library(
            Method method, XQueryFunction annotation, Supplier<Object> bean, Transactions transactions, Xml xml) {
        String name = nameOf(method, annotation);
        List<JavaType> parameters = new ArrayList<>();
        try {
            if (!NameChecker.isValidNCName(name) || Modifier.isPrivate(method.getModifiers())) {
                throw new IllegalArgumentException("It must not be private, and its XQuery name must be an NCName.");
            }
            IntStream.range(0, method.getParameterCount())
                    .mapToObj(i -> new MethodParameter(method, i))
                    .forEach(parameter -> parameters.add(
                            JavaType.of(ResolvableType.forMethodParameter(parameter), parameter.isOptional())));
            if (method.getReturnType() != void.class) {
                JavaType.of(ResolvableType.forMethodReturnType(method), true);
            }
        } catch (IllegalArgumentException unusable) {
            throw new IllegalStateException(
                    ClassUtils.getQualifiedMethodName(method) + " cannot be an @XQueryFunction. "
                            + unusable.getMessage(),
                    unusable);
        }
        String signature = parameters.stream()
                .map(parameter -> "$argument as " + parameter.sequenceType())
                .collect(joining(", ", name + "(", ") as item()*"));
        return new Library(annotation.namespace())
                .define(signature, annotation.pure() ? Library.Kind.PURE : Library.Kind.JAVA, call -> {
                    Object[] arguments = IntStream.range(0, parameters.size())
                            .mapToObj(i -> parameters.get(i).convert(call.value(i), xml))
                            .toArray();
                    Supplier<GroundedValue> code =
                            () -> JavaValues.fromJava(invoke(method, bean.get(), arguments), xml);
                    UnitOfWork work = call.find(UnitOfWork.class);
                    return annotation.pure() || work == null ? code.get() : transactions.runJava(work, code);
                });
    }

    private static @Nullable Object invoke(Method method, Object bean, Object[] arguments) {
        Method invocable = AopUtils.selectInvocableMethod(method, bean.getClass());
        ReflectionUtils.makeAccessible(invocable);
        return ReflectionUtils.invokeMethod(invocable, bean, arguments);
    }
}
