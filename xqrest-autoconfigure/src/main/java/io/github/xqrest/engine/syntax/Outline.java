package io.github.xqrest.engine.syntax;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Problem;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.AnnotationList;
import net.sf.saxon.query.XQueryFunction;
import net.sf.saxon.s9api.Location;
import org.jspecify.annotations.Nullable;
import org.springframework.util.function.SingletonSupplier;

/**
 * The declarations that one run of the parser found in a module, with the faults of each, and the text that was skipped. The
 * {@link RecoveringParser} fills the outline. When a run fails, the compiler asks the outline for the next {@link RecoveryPlan}.
 */
public final class Outline {
    private static final String NEXT =
            "(?=declare\\s+(?:%|(?:function|variable|updating|private|namespace|option|default|context"
                    + "|boundary-space|base-uri|ordering|construction|copy-namespaces|decimal-format|revalidation)\\b)|import\\s+(?:module|schema)\\b)";
    private static final Pattern SURELY_NEXT = Pattern.compile("(?m)(?:}\\s*;\\s*|^)" + NEXT);
    private static final Pattern PERHAPS_NEXT = Pattern.compile("(?m)(?:;\\s*|^[ \\t]*)" + NEXT);
    private static final Pattern END_OF_PROLOG = Pattern.compile("(?m)}\\s*;|;[ \\t]*$");
    private static final Pattern DECLARED_NAME = Pattern.compile(
            "\\bdeclare\\s[^;]*?\\b(?:function\\s+|variable\\s+(\\$)\\s*)(?:Q\\{[^}]*}|[^\\s:(]+:(?!=))?([^\\s:(;]+)");

    private static final Pattern CODE = Pattern.compile("declare\\s+(%|function|variable|updating|private)");

    private final ModuleSource source;
    private final RecoveryPlan plan;
    private final Positions positions;
    private final NavigableMap<Integer, Part> parts = new TreeMap<>();
    private final Map<AnnotationList, Part> functions = new IdentityHashMap<>();
    private final List<RecoveryPlan.Cut> skipped = new ArrayList<>();
    private final Set<Problem> cutSettingFaults = new LinkedHashSet<>();
    private final Set<Problem> importFaults = new LinkedHashSet<>();
    private final Supplier<String> skeleton;

    enum Kind {
        SETTING,
        FUNCTION,
        VARIABLE,
        BODY
    }

    /** One declaration, or the body of a main module. */
    public static final class Part {
        private final int start;
        private final Set<Problem> faults = new LinkedHashSet<>();
        private final List<Expression> uses = new ArrayList<>();
        private Kind kind;
        private @Nullable StructuredQName variable;

        private Part(int start, Kind kind) {
            this.start = start;
            this.kind = kind;
        }

        public int start() {
            return start;
        }

        public Set<Problem> faults() {
            return Collections.unmodifiableSet(faults);
        }

        public void add(Problem fault) {
            faults.add(fault);
        }

        /** Returns the calls and global variable references that were parsed in this part, even if a later fault discarded the part. */
        public List<Expression> uses() {
            return Collections.unmodifiableList(uses);
        }
    }

    public Outline(ModuleSource source, RecoveryPlan plan) {
        this.source = source;
        this.plan = plan;
        this.positions = new Positions(source);
        this.skeleton = SingletonSupplier.of(() -> SourceText.skeleton(source.text()));
        parts.put(-1, new Part(-1, Kind.SETTING));
        for (RecoveryPlan.Cut cut : plan.cuts()) {
            skipped.add(cut);
            if (namesIn(cut).findAny().isEmpty()
                    || !CODE.matcher(skeleton.get())
                            .region(cut.start(), cut.end())
                            .lookingAt()) {
                cutSettingFaults.add(cut.fault());
            }
        }
    }

    public ModuleSource source() {
        return source;
    }

    Positions positions() {
        return positions;
    }

    /** Returns the source with the cuts blanked out. Each character keeps its offset. */
    public String text() {
        if (plan.cuts().isEmpty()) {
            return source.text();
        }
        char[] text = source.text().toCharArray();
        plan.cuts().forEach(cut -> SourceText.blank(text, cut.start(), cut.end()));
        return new String(text);
    }

    void begin(int start, Kind kind) {
        Part part = new Part(start, kind);
        Optional.ofNullable(plan.stubbed().get(start)).ifPresent(part::add);
        parts.put(start, part);
    }

    Part current() {
        return parts.lastEntry().getValue();
    }

    Kind currentKind() {
        return current().kind;
    }

    /** @param annotations a list that no other function shares, because its identity is the key of the part */
    void noteFunction(AnnotationList annotations) {
        functions.put(annotations, current());
        current().kind = Kind.FUNCTION;
    }

    void noteVariable(StructuredQName name) {
        current().kind = Kind.VARIABLE;
        current().variable = name;
    }

    void noteUse(Expression use) {
        current().uses.add(use);
    }

    /** Skips the body of the current part after a fault at the offset, and returns where the next part starts. */
    int skipBody(int start, int offset, Problem fault) {
        Part part = current();
        part.add(fault);
        int end = endOf(part, offset);
        skipped.add(new RecoveryPlan.Cut(Math.min(start, end), end, fault));
        return end;
    }

    /** Finds a part's end. An open string or element may have taken the parser far past it, and a string before the fault may hold a query. */
    private int endOf(Part part, int fault) {
        String code = skeleton.get();
        if (part.kind == Kind.BODY && !source.isLibrary()) {
            return code.length();
        }
        int from = Math.min(part.start + 1, code.length());
        int end = Math.min(
                find(SURELY_NEXT, from),
                find(PERHAPS_NEXT, part.kind == Kind.FUNCTION ? Math.max(from, code.lastIndexOf('\n', fault)) : from));
        return end == code.length() && !source.isLibrary() ? find(END_OF_PROLOG, Math.max(from, fault)) : end;
    }

    private int find(Pattern pattern, int from) {
        Matcher found = pattern.matcher(skeleton.get());
        return found.find(from) ? found.end() : skeleton.get().length();
    }

    /** Returns the plan for the next run, after the compiler has given up at a location in this module. */
    public RecoveryPlan planAfter(Location place, Problem fault, boolean whileParsing) {
        int offset = positions.offsetOf(place);
        Part part = whileParsing ? current() : partAt(place);
        // The imports and the default collation are settled only when the first function or variable is reached.
        part = whileParsing && offset >= 0 && offset < part.start ? partAt(place) : part;
        if (part.start < 0 || fault.code().equals("XQST0038") || isCut(part)) {
            return RecoveryPlan.unusable(
                    Stream.concat(faults().stream(), Stream.of(fault)).toList());
        }
        return whileParsing || plan.stubbed().containsKey(part.start)
                ? plan.withCut(new RecoveryPlan.Cut(
                        part.start, endOf(part, offset), plan.stubbed().getOrDefault(part.start, fault)))
                : plan.withStub(part.start, fault);
    }

    /** Adds a stub for a fault in code that was parsed, unless the plan already has a fault for that declaration. */
    public RecoveryPlan alsoStubbing(Location place, Problem fault, RecoveryPlan known) {
        Part part = partAt(place);
        return part.start < 0 || !known.fatal().isEmpty() || known.stubbed().containsKey(part.start)
                ? known
                : known.withStub(part.start, fault);
    }

    private Part partAt(Location place) {
        return place instanceof XQueryFunction function
                ? partOf(function)
                : parts.floorEntry(positions.offsetOf(place)).getValue();
    }

    /** Saxon keeps no column for a function, and a line may have several. */
    public Part partOf(XQueryFunction function) {
        return requireNonNull(functions.get(function.getAnnotations()));
    }

    /** Returns null if the text does not declare the variable. Otherwise also corrects the variable's line and column. */
    @Nullable
    Part partOf(GlobalVariable variable) {
        for (Part part : parts.values()) {
            if (variable.getVariableQName().equals(part.variable)) {
                Location place = positions.location(part.start);
                variable.setLineNumber(place.getLineNumber());
                variable.setColumnNumber(place.getColumnNumber());
                return part;
            }
        }
        return null;
    }

    /** Adds the fault of a failed import, which disables only the code that uses the import. */
    public void addImportFault(Problem fault) {
        importFaults.add(fault);
    }

    /** Returns all faults that were found in this module. */
    public Set<Problem> faults() {
        Set<Problem> all = new LinkedHashSet<>(importFaults);
        skipped.forEach(cut -> all.add(cut.fault()));
        parts.values().forEach(part -> all.addAll(part.faults));
        return all;
    }

    /** Returns the faults in the prolog's settings, on which any code of the module may depend. */
    public Set<Problem> settingFaults() {
        Set<Problem> all = new LinkedHashSet<>(cutSettingFaults);
        parts.values().stream().filter(part -> part.kind == Kind.SETTING).forEach(part -> all.addAll(part.faults));
        return all;
    }

    /** Returns the faults that made the parser skip text. */
    public List<Problem> skippedTextFaults() {
        return skipped.stream().map(RecoveryPlan.Cut::fault).toList();
    }

    /** Returns the faults that made the parser skip a declaration with this local name. A variable's name has a leading {@code $}. */
    public List<Problem> faultsThatHid(String name) {
        return skipped.stream()
                .filter(cut -> namesIn(cut).anyMatch(name::equals))
                .map(RecoveryPlan.Cut::fault)
                .toList();
    }

    public boolean hidesDeclarations() {
        return skipped.stream().anyMatch(cut -> namesIn(cut).findAny().isPresent());
    }

    private Stream<String> namesIn(RecoveryPlan.Cut cut) {
        return DECLARED_NAME
                .matcher(skeleton.get())
                .region(cut.start(), cut.end())
                .results()
                .map(found -> requireNonNullElse(found.group(1), "") + found.group(2));
    }

    /** Returns the annotations in the skipped text, each with the fault that hid it. */
    public Map<WrittenAnnotation, Problem> hiddenAnnotations() {
        Map<WrittenAnnotation, Problem> hidden = new LinkedHashMap<>();
        for (WrittenAnnotation annotation :
                skipped.isEmpty() ? List.<WrittenAnnotation>of() : WrittenAnnotation.in(source)) {
            skipped.stream()
                    .filter(cut -> cut.start() <= annotation.offset() && annotation.offset() < cut.end())
                    .findFirst()
                    .ifPresent(cut -> hidden.put(annotation, cut.fault()));
        }
        return hidden;
    }

    private boolean isCut(Part part) {
        return plan.cuts().stream().anyMatch(cut -> cut.start() == part.start);
    }
}
