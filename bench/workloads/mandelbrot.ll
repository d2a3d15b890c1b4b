; mandelbrot.hlsl in the form that DXC gives at -O3. Written without DXC.
target datalayout = "e-m:e-p:32:32-i1:32-i8:32-i16:32-i32:32-i64:64-f16:32-f32:32-f64:64-n8:16:32:64"
target triple = "dxil-ms-dx"

%dx.types.Handle = type { i8* }
%dx.types.CBufRet.f32 = type { float, float, float, float }
%"class.RWStructuredBuffer<float>" = type { float }
%Frame = type { [4 x <4 x float>], <2 x float> }

define void @main() {
entry:
  %result = call %dx.types.Handle @dx.op.createHandle(i32 57, i8 1, i32 0, i32 0, i1 false)
  %frame = call %dx.types.Handle @dx.op.createHandle(i32 57, i8 2, i32 0, i32 0, i1 false)
  %x = call i32 @dx.op.threadId.i32(i32 93, i32 0)
  %y = call i32 @dx.op.threadId.i32(i32 93, i32 1)
  %fx = uitofp i32 %x to float
  %fy = uitofp i32 %y to float
  %x2 = fmul fast float %fx, 2.000000e+00
  %y2 = fmul fast float %fy, 2.000000e+00
  %row = call %dx.types.CBufRet.f32 @dx.op.cbufferLoadLegacy.f32(i32 59, %dx.types.Handle %frame, i32 4)
  %width = extractvalue %dx.types.CBufRet.f32 %row, 0
  %height = extractvalue %dx.types.CBufRet.f32 %row, 1
  %dx = fsub fast float %x2, %width
  %dy = fsub fast float %y2, %height
  %u = fdiv fast float %dx, %height
  %cy = fdiv fast float %dy, %height
  %cx = fadd fast float %u, 0xBFE3333340000000
  br label %loop

loop:
  %turns = phi i32 [ 0, %entry ], [ %turns.next, %loop ]
  %zx = phi float [ 0.000000e+00, %entry ], [ %zx.next, %loop ]
  %zy = phi float [ 0.000000e+00, %entry ], [ %zy.next, %loop ]
  %xx = fmul fast float %zx, %zx
  %yy = fmul fast float %zy, %zy
  %real = fsub fast float %xx, %yy
  %twice = fmul fast float %zx, 2.000000e+00
  %imaginary = fmul fast float %twice, %zy
  %zx.next = fadd fast float %real, %cx
  %zy.next = fadd fast float %imaginary, %cy
  %turns.next = add nuw nsw i32 %turns, 1
  %more = icmp ult i32 %turns.next, 256
  %size = call float @dx.op.dot2.f32(i32 54, float %zx.next, float %zy.next, float %zx.next, float %zy.next)
  %inside = fcmp fast olt float %size, 4.000000e+00
  %again = and i1 %more, %inside
  br i1 %again, label %loop, label %done

done:
  %value = uitofp i32 %turns.next to float
  %columns = fptoui float %width to i32
  %start = mul i32 %columns, %y
  %index = add i32 %start, %x
  call void @dx.op.bufferStore.f32(i32 69, %dx.types.Handle %result, i32 %index, i32 0, float %value, float undef, float undef, float undef, i8 1)
  ret void
}

declare %dx.types.Handle @dx.op.createHandle(i32, i8, i32, i32, i1)
declare i32 @dx.op.threadId.i32(i32, i32)
declare %dx.types.CBufRet.f32 @dx.op.cbufferLoadLegacy.f32(i32, %dx.types.Handle, i32)
declare float @dx.op.dot2.f32(i32, float, float, float, float)
declare void @dx.op.bufferStore.f32(i32, %dx.types.Handle, i32, i32, float, float, float, float, i8)

!dx.shaderModel = !{!0}
!dx.resources = !{!1}
!dx.entryPoints = !{!7}
!0 = !{!"cs", i32 6, i32 0}
!1 = !{null, !2, !5, null}
!2 = !{!3}
!3 = !{i32 0, %"class.RWStructuredBuffer<float>"* undef, !"result", i32 0, i32 0, i32 1, i32 12, i1 false, i1 false, i1 false, !4}
!4 = !{i32 1, i32 4}
!5 = !{!6}
!6 = !{i32 0, %Frame* undef, !"Frame", i32 0, i32 0, i32 1, i32 72, null}
!7 = !{void ()* @main, !"main", null, !1, !8}
!8 = !{i32 4, !9}
!9 = !{i32 8, i32 8, i32 1}
