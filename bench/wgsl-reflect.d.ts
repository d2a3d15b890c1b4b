/** The package's main file is CommonJS inside an ES package, so Node can load only this build, which has no types. */
declare module 'wgsl_reflect/wgsl_reflect.module.js' {
  export * from 'wgsl_reflect';
}
