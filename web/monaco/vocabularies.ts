import { HLSL_VOCABULARY } from '../../core/front/hlsl/vocabulary.ts';
import { type Vocabulary, WGSL_VOCABULARY } from '../../core/front/wgsl/vocabulary.ts';
import type { Language } from '../../core/ir/module.ts';

export interface EditorVocabulary extends Vocabulary {
  /** Signatures of what may follow a dot. */
  readonly methods?: Vocabulary['builtins'];
}

const words = (text: string): string[] => text.trim().split(/\s+/);

const LLVM_VOCABULARY: Vocabulary = {
  keywords: words(`
    define declare target datalayout triple source_filename attributes global constant type to distinct
    ret br switch unreachable call tail phi select freeze alloca load store getelementptr fence cmpxchg atomicrmw
    add sub mul udiv sdiv urem srem shl lshr ashr and or xor fneg fadd fsub fmul fdiv frem icmp fcmp
    trunc zext sext fptrunc fpext fptoui fptosi uitofp sitofp ptrtoint inttoptr bitcast addrspacecast
    extractelement insertelement shufflevector extractvalue insertvalue`),
  types: words('void i1 i8 i16 i32 i64 half float double ptr label metadata'),
  attributes: [],
  enumerants: words(`
    true false null undef poison zeroinitializer eq ne ugt uge ult ule sgt sge slt sle oeq ogt oge olt ole one ord
    ueq une uno nuw nsw exact inbounds fast nnan ninf nsz arcp contract afn reassoc align addrspace volatile
    internal private external unnamed_addr dso_local noundef nounwind readnone readonly noduplicate convergent
    monotonic acquire release acq_rel seq_cst`),
  builtins: {},
};

export const VOCABULARIES: Readonly<Record<Language, EditorVocabulary>> = {
  hlsl: HLSL_VOCABULARY,
  wgsl: WGSL_VOCABULARY,
  llvm: LLVM_VOCABULARY,
};
