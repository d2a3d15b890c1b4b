; Seven plane waves at equal angles add up to a pattern that never repeats.
;
; This is DXIL, the LLVM 3.7 dialect that DXC emits, written out directly with named registers. Everything that LLVM
; lacks is a call to a dx.op function whose first argument is the opcode. LLVM spells a float in hexadecimal unless it
; has an exact decimal form.

target datalayout = "e-m:e-p:32:32-i1:32-i8:32-i16:32-i32:32-i64:64-f16:32-f32:32-f64:64-n8:16:32:64"
target triple = "dxil-ms-dx"

%dx.types.Handle = type { i8* }
%dx.types.CBufRet.f32 = type { float, float, float, float }
%Frame = type { <2 x float>, float }

define void @main() {
entry:
  ; A constant buffer is read a row of 16 bytes at a time.
  %frame = call %dx.types.Handle @dx.op.createHandle(i32 57, i8 2, i32 0, i32 0, i1 false)
  %row = call %dx.types.CBufRet.f32 @dx.op.cbufferLoadLegacy.f32(i32 59, %dx.types.Handle %frame, i32 0)
  %width = extractvalue %dx.types.CBufRet.f32 %row, 0
  %height = extractvalue %dx.types.CBufRet.f32 %row, 1
  %time = extractvalue %dx.types.CBufRet.f32 %row, 2

  ; There are no vectors: SV_Position arrives one component at a time.
  %pixel.x = call float @dx.op.loadInput.f32(i32 4, i32 0, i32 0, i8 0, i32 undef)
  %pixel.y = call float @dx.op.loadInput.f32(i32 4, i32 0, i32 0, i8 1, i32 undef)
  %centred.x = call float @dx.op.tertiary.f32(i32 46, float %width, float -5.000000e-01, float %pixel.x)  ; FMad
  %centred.y = call float @dx.op.tertiary.f32(i32 46, float %height, float -5.000000e-01, float %pixel.y)
  %scale = fdiv fast float 9.000000e+01, %height
  %x = fmul fast float %centred.x, %scale
  %y = fmul fast float %centred.y, %scale
  br label %wave

wave:
  ; A phi takes its value from whichever block ran last.
  %index = phi i32 [ 0, %entry ], [ %next, %wave ]
  %sum = phi float [ 0.000000e+00, %entry ], [ %total, %wave ]
  %turn = uitofp i32 %index to float
  %angle = fmul fast float %turn, 0x3FECB91F40000000  ; 0.8975979
  %across = call float @dx.op.unary.f32(i32 12, float %angle)  ; Cos
  %down = call float @dx.op.unary.f32(i32 13, float %angle)  ; Sin
  %distance = call float @dx.op.dot2.f32(i32 54, float %x, float %y, float %across, float %down)
  %phase = call float @dx.op.tertiary.f32(i32 46, float %time, float 5.000000e-01, float %distance)
  %crest = call float @dx.op.unary.f32(i32 12, float %phase)
  %total = fadd fast float %sum, %crest
  %next = add nuw nsw i32 %index, 1
  %more = icmp ult i32 %next, 7
  br i1 %more, label %wave, label %paint

paint:
  ; Crests run through red to gold, and troughs through blue to turquoise.
  %warm = call float @dx.op.tertiary.f32(i32 46, float %total, float 3.125000e-01, float 1.250000e-01)
  %red = call float @dx.op.unary.f32(i32 7, float %warm)  ; Saturate
  %swing = call float @dx.op.unary.f32(i32 6, float %total)  ; FAbs
  %glow = call float @dx.op.tertiary.f32(i32 46, float %swing, float 1.875000e-01, float -3.125000e-02)
  %green = call float @dx.op.unary.f32(i32 7, float %glow)
  %cool = fmul fast float %total, -1.562500e-01
  %trough = call float @dx.op.binary.f32(i32 35, float %cool, float 0.000000e+00)  ; FMax
  %blue = fadd fast float %trough, 2.500000e-01
  call void @dx.op.storeOutput.f32(i32 5, i32 0, i32 0, i8 0, float %red)
  call void @dx.op.storeOutput.f32(i32 5, i32 0, i32 0, i8 1, float %green)
  call void @dx.op.storeOutput.f32(i32 5, i32 0, i32 0, i8 2, float %blue)
  call void @dx.op.storeOutput.f32(i32 5, i32 0, i32 0, i8 3, float 1.000000e+00)
  ret void
}

declare %dx.types.Handle @dx.op.createHandle(i32, i8, i32, i32, i1)
declare %dx.types.CBufRet.f32 @dx.op.cbufferLoadLegacy.f32(i32, %dx.types.Handle, i32)
declare float @dx.op.loadInput.f32(i32, i32, i32, i8, i32)
declare void @dx.op.storeOutput.f32(i32, i32, i32, i8, float)
declare float @dx.op.unary.f32(i32, float)
declare float @dx.op.binary.f32(i32, float, float)
declare float @dx.op.tertiary.f32(i32, float, float, float)
declare float @dx.op.dot2.f32(i32, float, float, float, float)

!dx.version = !{!0}
!dx.shaderModel = !{!1}
!dx.resources = !{!2}
!dx.entryPoints = !{!5}

!0 = !{i32 1, i32 0}
!1 = !{!"ps", i32 6, i32 0}

; The lists of SRVs, UAVs, constant buffers and samplers. Frame is at b0 and holds 12 bytes.
!2 = !{null, null, !3, null}
!3 = !{!4}
!4 = !{i32 0, %Frame* undef, !"Frame", i32 0, i32 0, i32 1, i32 12, null}

; The entry point, with its input and output signatures.
!5 = !{void ()* @main, !"main", !6, !2, null}
!6 = !{!7, !9, null}
!7 = !{!8}
!8 = !{i32 0, !"SV_Position", i8 9, i8 3, !11, i8 4, i32 1, i8 4, i32 0, i8 0, null}
!9 = !{!10}
!10 = !{i32 0, !"SV_Target", i8 9, i8 16, !11, i8 0, i32 1, i8 4, i32 0, i8 0, null}
!11 = !{i32 0}
