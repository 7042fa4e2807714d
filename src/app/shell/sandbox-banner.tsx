import { FlaskConical } from 'lucide-react';
import type { ReactNode } from 'react';

export function SandboxBanner(): ReactNode {
  return (
    <p className="flex items-center gap-2 border-b border-warn/20 bg-warn-tint px-4 py-1.5 text-xs text-warn lg:sticky lg:top-0 lg:z-20 lg:px-8 [&>svg]:size-3.5">
      <FlaskConical />
      <span>
        <strong className="font-semibold">Sandbox.</strong> A stand-in with made-up data, not a FileMaker Server.
      </span>
    </p>
  );
}
