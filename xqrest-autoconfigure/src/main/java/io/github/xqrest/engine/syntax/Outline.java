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

/** The declarations of a module as one run of the parser met them, with the faults of each, and the text that it passed over. */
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
    private final Damage damage;
    private final Positions positions;
    private final NavigableMap<Integer, Part> parts = new TreeMap<>();
    private final Map<AnnotationList, Part> functions = new IdentityHashMap<>();
    private final List<Damage.Cut> unread = new ArrayList<>();
    private final Set<Problem> ofAll = new LinkedHashSet<>();
    private final Set<Problem> loose = new LinkedHashSet<>();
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
        private Kind kind = Kind.SETTING;
        private @Nullable StructuredQName variable;

        private Part(int start) {
            this.start = start;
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

        /** The calls and the references to global variables that were read in it, also if a later fault made it useless. */
        public List<Expression> uses() {
            return Collections.unmodifiableList(uses);
        }
    }

    public Outline(ModuleSource source, Damage damage) {
        this.source = source;
        this.damage = damage;
        this.positions = new Positions(source);
        this.skeleton = SingletonSupplier.of(() -> SourceText.skeleton(source.text()));
        parts.put(-1, new Part(-1));
        for (Damage.Cut cut : damage.cuts()) {
            unread.add(cut);
            if (namesIn(cut).findAny().isEmpty()
                    || !CODE.matcher(skeleton.get())
                            .region(cut.start(), cut.end())
                            .lookingAt()) {
                ofAll.add(cut.fault());
            }
        }
    }

    public ModuleSource source() {
        return source;
    }

    Positions positions() {
        return positions;
    }

    /** What the parser is to read. Each character has the place that it has in the source. */
    public String text() {
        if (damage.cuts().isEmpty()) {
            return source.text();
        }
        char[] text = source.text().toCharArray();
        damage.cuts().forEach(cut -> SourceText.blank(text, cut.start(), cut.end()));
        return new String(text);
    }

    void begin(int start, Kind kind) {
        Part part = new Part(start);
        part.kind = kind;
        Optional.ofNullable(damage.stubbed().get(start)).ifPresent(part::add);
        parts.put(start, part);
    }

    Part current() {
        return parts.lastEntry().getValue();
    }

    Kind currentKind() {
        return current().kind;
    }

    /** @param annotations a list that no other function has, by which it is found again */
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

    /** Passes over the body of the current part after a fault at the offset, and returns where the next part starts. */
    int skipBody(int start, int offset, Problem fault) {
        Part part = current();
        part.add(fault);
        int end = endOf(part, offset);
        unread.add(new Damage.Cut(Math.min(start, end), end, fault));
        return end;
    }

    /** An open string or element may have taken the parser far beyond the end; and a string before the fault may hold a query. */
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

    /** What is known of the module once the compiler has given up at a place in it. */
    public Damage worsened(Location place, Problem fault, boolean whileParsing) {
        int offset = positions.offsetOf(place);
        Part part = whileParsing ? current() : partAt(place);
        // The imports and the default collation are settled only when the first function or variable is reached.
        part = whileParsing && offset >= 0 && offset < part.start ? partAt(place) : part;
        if (part.start < 0 || fault.code().equals("XQST0038") || isCut(part)) {
            return Damage.total(
                    Stream.concat(faults().stream(), Stream.of(fault)).toList());
        }
        return whileParsing || damage.stubbed().containsKey(part.start)
                ? damage.cutting(new Damage.Cut(
                        part.start, endOf(part, offset), damage.stubbed().getOrDefault(part.start, fault)))
                : damage.stubbing(part.start, fault);
    }

    /** Adds a fault in code that was parsed, unless its declaration is known to have one. */
    public Damage alsoAt(Location place, Problem fault, Damage known) {
        Part part = partAt(place);
        return part.start < 0 || !known.fatal().isEmpty() || known.stubbed().containsKey(part.start)
                ? known
                : known.stubbing(part.start, fault);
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

    /** Also gives the variable its true line. Null for one that the text does not declare. */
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

    /** A fault that costs only the code that comes to name it, such as a missing import. */
    public void addLoose(Problem fault) {
        loose.add(fault);
    }

    /** All that were found in this module. */
    public Set<Problem> faults() {
        Set<Problem> all = new LinkedHashSet<>(loose);
        unread.forEach(cut -> all.add(cut.fault()));
        parts.values().forEach(part -> all.addAll(part.faults));
        return all;
    }

    /** Those in the settings of the prolog, on which any code of the module may depend. */
    public Set<Problem> faultsOfAll() {
        Set<Problem> all = new LinkedHashSet<>(ofAll);
        parts.values().stream().filter(part -> part.kind == Kind.SETTING).forEach(part -> all.addAll(part.faults));
        return all;
    }

    /** Those for which text was passed over. */
    public List<Problem> faultsOfUnread() {
        return unread.stream().map(Damage.Cut::fault).toList();
    }

    /** Why a function, or with a leading {@code $} a variable, of that local name was not read. Empty if the text has none. */
    public List<Problem> faultsThatHid(String name) {
        return unread.stream()
                .filter(cut -> namesIn(cut).anyMatch(name::equals))
                .map(Damage.Cut::fault)
                .toList();
    }

    public boolean hidesDeclarations() {
        return unread.stream().anyMatch(cut -> namesIn(cut).findAny().isPresent());
    }

    private Stream<String> namesIn(Damage.Cut cut) {
        return DECLARED_NAME
                .matcher(skeleton.get())
                .region(cut.start(), cut.end())
                .results()
                .map(found -> requireNonNullElse(found.group(1), "") + found.group(2));
    }

    /** The annotations in the text that was passed over, each with the fault that hid it. */
    public Map<WrittenAnnotation, Problem> hiddenAnnotations() {
        Map<WrittenAnnotation, Problem> hidden = new LinkedHashMap<>();
        for (WrittenAnnotation annotation :
                unread.isEmpty() ? List.<WrittenAnnotation>of() : WrittenAnnotation.in(source)) {
            unread.stream()
                    .filter(cut -> cut.start() <= annotation.offset() && annotation.offset() < cut.end())
                    .findFirst()
                    .ifPresent(cut -> hidden.put(annotation, cut.fault()));
        }
        return hidden;
    }

    private boolean isCut(Part part) {
        return damage.cuts().stream().anyMatch(cut -> cut.start() == part.start);
    }
}
